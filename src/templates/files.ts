import { existsSync, readdirSync, statSync } from 'node:fs'
import { extname, join } from 'node:path'
import { CODE } from '../http/routing/pages-folder.ts'

/** A folder whose files are templates. */
export interface TemplateFolder {
  readonly path: string
  /** Goes before the names of its templates. */
  readonly prefix: string
  readonly module?: object | undefined
  readonly holdsPages: boolean
}

export interface TemplateFile {
  readonly name: string
  readonly path: string
  /** The script beside it. */
  readonly script: string | undefined
  readonly module: object | undefined
  readonly isPage: boolean
}

function filesIn(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder).sort() : []
  return names
    .filter((name) => name !== 'node_modules' && (!name.startsWith('.') || name === '.well-known'))
    .flatMap((name) => {
      const isFolder = statSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory()
      return isFolder ? filesIn(join(folder, name)).map((inner) => `${name}/${inner}`) : name
    })
}

export function templatesIn(
  { path, prefix, module, holdsPages }: TemplateFolder,
  extensions: readonly string[],
): TemplateFile[] {
  const files = filesIn(path)
  const scripts = new Map(
    files.filter((file) => CODE.test(file)).map((file) => [file.replace(CODE, ''), join(path, file)]),
  )
  return files
    .filter((file) => extensions.includes(extname(file)))
    .map((file) => {
      const stem = file.slice(0, -extname(file).length)
      const isPage = holdsPages && !/(?:^|\/)_/.test(file)
      return { name: prefix + stem, path: join(path, file), script: scripts.get(stem), module, isPage }
    })
}
