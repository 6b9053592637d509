import { type Attributes, type Component, ErrorBoundary, type Layout, Script } from 'purlin'

const Greeting: Component<{ name: string }> = async ({ name }, ctx) => <p>{ctx.t('Hi, {name}', { name })}</p>
const Frame: Layout = ({ children }) => <main class={['wide', false]}>{children}</main>
const Button = (props: Attributes<'button'>) => <button type="button" {...props} />

export const right = (
  <Frame>
    <Greeting name="Ann" />
    <Button disabled />
    <label for="a" data-any="1" aria-live="polite" style={{ 'max-width': '2rem' }}>
      <input id="a" type="email" maxlength={5} required value={null} />
    </label>
    <svg viewBox="0 0 1 1" aria-hidden="true">
      <path d="M0 0" stroke-width={2} />
    </svg>
    <date-picker anything={1} />
    <ErrorBoundary fallback={(error) => String(error)}>{[1, null, 'a']}</ErrorBoundary>
  </Frame>
)

export const wrong = [
  // @ts-expect-error: no such element
  <dvi />,
  // @ts-expect-error: attributes have their HTML names
  <p className="a" />,
  // @ts-expect-error: not an attribute of this element
  <p href="/" />,
  // @ts-expect-error: not a type of input
  <input type="emial" />,
  // @ts-expect-error: the text "false" would switch it on
  <input disabled="false" />,
  // @ts-expect-error: no inline handlers
  <input onclick="go()" />,
  // @ts-expect-error: an object cannot be shown
  <p>{new Date()}</p>,
  // @ts-expect-error: a promise must be awaited
  <p>{Promise.resolve('a')}</p>,
  // @ts-expect-error: a prop is missing
  <Greeting />,
  // @ts-expect-error: a script needs its src
  <Script />,
]
