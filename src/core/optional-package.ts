import { PurlinError } from './errors.ts'

/** Loads a package that an app installs only if it needs it. `purpose` starts a sentence, like "A thumbnail". */
export async function optionalPackage<T>(name: string, purpose: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load()
  } catch (cause) {
    throw new PurlinError('missing_package', `${purpose} needs the package ${name}.`, {
      fix: `Run: npm install ${name}`,
      cause,
    })
  }
}
