export { Agent as Member } from './credentials.tsx'
