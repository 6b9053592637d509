/** Ends a run by saying what was left out, and why. In CI, anything left out is a failure. */
export default class Summary {
  onInit(vitest) {
    this.vitest = vitest
  }

  onTestRunEnd(modules, errors) {
    const [tagFilter] = this.vitest.config.tagsFilter ?? []
    const isMeant = ({ tags }) => !tagFilter || tags.includes('slow') === (tagFilter === 'slow')
    const all = modules.flatMap((module) => [...module.children.allTests()])
    const tests = all.filter(isMeant)
    const count = (state) => tests.filter((test) => test.result().state === state).length
    const { missing = [] } = this.vitest.getRootProject().getProvidedContext()
    const brokenFiles = modules.filter((module) => !module.ok() && [...module.children.allTests('failed')].length === 0)
    const skipped = count('skipped')

    for (const reason of missing) console.log(`Skipped ${reason}`)
    if (tagFilter === '!slow')
      console.log(`"npm run test:slow" runs ${all.length - tests.length} more, which start a browser or a process.`)
    if (process.env.CI && missing.length + skipped > 0) {
      console.log('Nothing may be skipped in CI.')
      process.exitCode = 1
    }
    const failed = count('failed') + brokenFiles.length + errors.length
    console.log(`${count('passed')} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`)
  }
}
