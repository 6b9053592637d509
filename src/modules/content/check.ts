import { existsSync } from 'node:fs'
import { type Check, findingOf } from '../../app/check/finding.ts'
import { scanFolder } from './files.ts'
import type { Library } from './library.ts'
import { isSnippet } from './model.ts'

/** Reads every file as a request would. A folder that the app named must be there. */
export function contentCheck(library: Library, needsFolder: boolean): Check {
  return async ({ root }) => {
    const folder = library.folderIn(root)
    if (!folder) return []
    if (needsFolder && !existsSync(folder))
      return [{ code: 'no_content_folder', problem: `There is no folder ${folder}.`, fix: 'Check its path.' }]
    const { files, mistakes } = await scanFolder(folder, library.sources.trustFiles)
    const findings = mistakes.map(findingOf)
    for (const [key, file] of files) {
      try {
        if ((await file.read()).title || isSnippet(file.path)) continue
        const fix = 'Begin it with a top heading, or give "title" in its front matter.'
        findings.push({ code: 'no_page_title', problem: `The page ${key} has no title.`, fix })
      } catch (error) {
        findings.push(findingOf(error))
      }
    }
    return findings
  }
}
