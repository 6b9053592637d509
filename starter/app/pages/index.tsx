import { page } from 'purlin'

export default page({
  get: (ctx) => (
    <section class="welcome">
      <h1>{ctx.t('Your app is running')}</h1>
      <p>
        {ctx.t('Change this page, and it reloads by itself:')} <code>app/pages/index.tsx</code>
      </p>
      <p>
        {ctx.t('Make an account to sign in with:')} <code>npx purlin user create</code>
      </p>
      <a class="button" href="/notes">
        {ctx.t('Go to your notes')}
      </a>
    </section>
  ),
})
