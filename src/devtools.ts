export { type DevtoolsOptions, devtools } from './modules/devtools/module.ts'
export { ProfileTree } from './modules/devtools/tree.tsx'
