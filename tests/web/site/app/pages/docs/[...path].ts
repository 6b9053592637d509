import { page } from 'purlin'

export default page({ get: (ctx) => ctx.params.path })
