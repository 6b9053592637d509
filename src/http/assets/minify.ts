import { readFile } from 'node:fs/promises'
import type { OnResolveArgs, OnResolveResult, Plugin } from 'esbuild'
import { decodeText } from '../../core/decode-text.ts'
import { type Asset, type Fingerprints, LARGEST_READ } from './fingerprints.ts'
import { encoded, type StaticFile } from './folders.ts'
import { kindOf, type Target, targetOf } from './references.ts'

/**
 * Only the kit's scripts are joined, because they have a single entry. Two of an app's may share a module, which must
 * not run twice.
 */
const JOINED_SCRIPTS = '/_purlin/ui/'
/** An import as esbuild prints it. */
const MINIFIED_IMPORT = /(?<=\b(?:from|import\(?))"(\.{0,2}\/[^"\\]+)"/g
const SETTINGS = { minify: true, logLevel: 'silent', legalComments: 'eof' } as const

/** A stylesheet or a script, minified, with what it refers to either inside it or at a fingerprinted address. */
export async function minify(asset: Asset, fingerprints: Fingerprints, basePath: string): Promise<Uint8Array> {
  const esbuild = await import('esbuild')
  const { file, sources } = asset
  // A file that had no say in the fingerprint could change without it, so it keeps its plain address.
  const addressOf = ({ path, suffix }: Target): string =>
    basePath + ((sources.get(path) && fingerprints.current(path)?.address) ?? encoded(path)) + suffix

  if (kindOf(file.path) === 'css' || file.path.startsWith(JOINED_SCRIPTS)) {
    const { outputFiles } = await esbuild.build({
      ...SETTINGS,
      entryPoints: ['entry'],
      bundle: true,
      format: 'esm',
      write: false,
      plugins: [servedFiles(asset, addressOf)],
    })
    return Buffer.concat(outputFiles.map(({ contents }) => contents))
  }
  // With no format given, a classic script keeps its global names.
  const { code } = await esbuild.transform(await textOf(file), { ...SETTINGS, sourcefile: file.path })
  return Buffer.from(
    code.replace(MINIFIED_IMPORT, (written, address: string) => {
      const target = targetOf(address, file.path)
      return target ? JSON.stringify(addressOf(target)) : written
    }),
  )
}

/** Finds files by their addresses, as a browser would, so that nothing is included that is not served. */
function servedFiles({ file, sources }: Asset, addressOf: (target: Target) => string): Plugin {
  const loader = kindOf(file.path)
  function resolve({ kind, path, importer }: OnResolveArgs): OnResolveResult {
    if (kind === 'entry-point') return { path: file.path, namespace: 'file at' }
    const isBareName = loader === 'js' && !/^\.{0,2}\//.test(path)
    const target = isBareName ? undefined : targetOf(path, importer)
    if (!target) return { path, external: true }
    const source = kind === 'url-token' ? undefined : sources.get(target.path)
    return source && kindOf(source.path) === loader && source.size <= LARGEST_READ
      ? { path: source.path, namespace: 'file at' }
      : { path: addressOf(target), external: true }
  }
  return {
    name: 'served files',
    setup(build) {
      build.onResolve({ filter: /^/ }, resolve)
      build.onLoad({ filter: /^/ }, async ({ path }) => ({
        contents: await textOf(sources.get(path) as StaticFile),
        loader,
      }))
    },
  }
}

async function textOf({ location }: StaticFile): Promise<string> {
  return decodeText(await readFile(location))
}
