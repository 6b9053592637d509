import { page } from 'purlin'

export default page({ get: () => 'new' })
