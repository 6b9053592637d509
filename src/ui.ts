export { Flashes } from './ui/flashes.tsx'
export { Pager } from './ui/pager.tsx'
export { Shell } from './ui/shell.tsx'
export { Theme } from './ui/theme.tsx'
