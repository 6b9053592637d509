import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { usageError } from '../command.ts'
import { npm } from './npm.ts'

export const PACKAGE_ROOT = fileURLToPath(new URL('../../..', import.meta.url))

/**
 * What the new app's package.json is to say for `purlin`. It is never a bare version, which npm would look up in the
 * registry, where the name is not ours. A tarball is copied into the app, so that the app can move.
 */
export async function dependencyOn(from: string | undefined, folder: string): Promise<string> {
  if (from === undefined) return pack(vendorFolder(folder))
  if (/^(?:git(?:\+\w+)?:|github:|gitlab:|https?:\/\/)/.test(from)) return from
  if (/^[\w.-]+@[\w.-]+:/.test(from)) return `git+ssh://${from}`
  if (from.startsWith('ssh://')) return `git+${from}`

  const [place = '', commit] = from.split('#')
  const path = place.startsWith('file://') ? fileURLToPath(place) : resolve(place.replace(/^file:/, ''))
  if (existsSync(join(path, '.git')) || existsSync(join(path, 'HEAD')))
    return `git+${pathToFileURL(path).href}${commit ? `#${commit}` : ''}`
  if (!/\.(?:tgz|tar\.gz)$/.test(path) || !statSync(path, { throwIfNoEntry: false })?.isFile()) {
    throw usageError(
      `--from ${from} is neither a tarball nor a git repository.`,
      'Give a file made by "npm pack", or a git URL.',
    )
  }
  copyFileSync(path, join(vendorFolder(folder), basename(path)))
  return `file:vendor/${basename(path)}`
}

function vendorFolder(app: string): string {
  mkdirSync(join(app, 'vendor'), { recursive: true })
  return join(app, 'vendor')
}

/** Packs the running Purlin. It works on a copy without scripts, since an installed one has no source to build from. */
async function pack(destination: string): Promise<string> {
  const manifest = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'))
  const isCheckout = existsSync(join(PACKAGE_ROOT, 'src'))
  const copy = mkdtempSync(join(tmpdir(), 'purlin-pack-'))
  try {
    for (const name of [...manifest.files, 'LICENSE', 'README.md']) {
      if (existsSync(join(PACKAGE_ROOT, name)) && !(isCheckout && name === 'dist'))
        cpSync(join(PACKAGE_ROOT, name), join(copy, name), { recursive: true })
    }
    if (isCheckout)
      await npm(
        ['exec', '--no', '--', 'tsc', '-p', 'tsconfig.build.json', '--outDir', join(copy, 'dist')],
        PACKAGE_ROOT,
      )
    writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: undefined }, null, 2))
    await npm(['pack', '--pack-destination', destination], copy)
    return `file:vendor/${manifest.name}-${manifest.version}.tgz`
  } finally {
    rmSync(copy, { recursive: true, force: true })
  }
}
