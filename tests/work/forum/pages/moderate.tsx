import { page } from 'purlin'

export default ({ name }) => page({ name: 'moderate', require: `${name}.moderate`, get: () => 'The queue' })
