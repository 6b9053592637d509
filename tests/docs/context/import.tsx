export { Invoice as Payment } from './common.tsx'
