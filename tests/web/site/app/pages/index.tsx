import { page } from 'purlin'
import { greeting } from './_words.ts'

export default page({ get: () => greeting })
