import { cpSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { sentenceCase } from '../../core/names.ts'
import { PACKAGE_ROOT } from './source.ts'

const TOOLS = ['@types/node', 'typescript', 'vitest']
const PLACEHOLDER = 'My app'

const SCRIPTS = { dev: 'purlin dev', start: 'purlin start', test: 'vitest run', typecheck: 'tsc' }

/** Copies the starter into `folder`, under that folder's name. */
export function writeStarter(folder: string, purlin: string): void {
  const { engines, devDependencies } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'))
  // Only letters, digits and spaces are left, so it is safe in code and in Markdown.
  const title = sentenceCase(basename(folder)) || PLACEHOLDER
  const slug = title
    .toLowerCase()
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^a-z\d]+/g, '-')
    .replace(/^-|-$/g, '')
  const manifest = {
    name: slug && slug !== 'purlin' ? slug : 'app',
    private: true,
    type: 'module',
    engines,
    scripts: SCRIPTS,
    dependencies: { purlin },
    devDependencies: Object.fromEntries(TOOLS.map((name) => [name, devDependencies[name]])),
  }

  cpSync(join(PACKAGE_ROOT, 'starter'), folder, { recursive: true })
  // npm leaves a .gitignore out of a package, and tools would take a tsconfig.json for the starter's own.
  renameSync(join(folder, '_gitignore'), join(folder, '.gitignore'))
  renameSync(join(folder, '_tsconfig.json'), join(folder, 'tsconfig.json'))
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`)
  for (const file of ['README.md', 'app/pages/_layout.tsx'].map((name) => join(folder, name))) {
    writeFileSync(file, readFileSync(file, 'utf8').replaceAll(PLACEHOLDER, title))
  }
}
