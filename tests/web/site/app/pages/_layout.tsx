import { Title } from 'purlin'

export default ({ children }) => (
  <main>
    <Title site="Desk" />
    {children}
  </main>
)
