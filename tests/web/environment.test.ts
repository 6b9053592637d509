import { createApp } from 'purlin'
import { expect, onTestFinished, test, vi } from 'vitest'
import { scratchFolders } from './support.ts'

const folderWith = scratchFolders()
const envOf = (content) => createApp({ root: folderWith({ '.env': content }) }).env
const PLAIN = '# Café\nONE=1\nTWO="Café Müller"\n'

test.each([
  ['plain', PLAIN],
  ['with a byte order mark', `\uFEFF${PLAIN}`],
  ['with CRLF', PLAIN.replaceAll('\n', '\r\n')],
  ['with CR', PLAIN.replaceAll('\n', '\r')],
  ['in UTF-16', Buffer.from(`\uFEFF${PLAIN}`, 'utf16le')],
  ['in Windows-1252', Buffer.from(PLAIN, 'latin1')],
  ['with lines of spaces', PLAIN.replaceAll('\n', '\n  \n')],
  ['with indents and export', '\t# ONE=2\n  export ONE = 1 \nTWO=Café Müller'],
  ['with a comment in a legacy code page', Buffer.concat([Buffer.from('# é\n', 'latin1'), Buffer.from(PLAIN)])],
])('a .env file %s', (_how, content) => expect(envOf(content)).toMatchObject({ ONE: '1', TWO: 'Café Müller' }))

test.each([
  ['pass#word', 'pass#word'],
  ['a=b # note', 'a=b'],
  [' # note', ''],
  ['" a # b " # note', ' a # b '],
  ['"a\\nb"', 'a\nb'],
  ["'C:\\new'", 'C:\\new'],
  ['"first\n# second"', 'first\n# second'],
  ["it's $HOME", "it's $HOME"],
])('the value %j', (written, value) => {
  expect(envOf(`ONE=${written}\nTWO=2`)).toMatchObject({ ONE: value, TWO: '2' })
})

test.each([
  ['ONE=1\nTWO: hunter2', 'This is not a setting'],
  ['ONE=1\nTWO="hunter2\nTHREE=3', 'The quotes around TWO do not match'],
  ['ONE=1\nTWO="hunter2\nTHREE="3"', 'The quotes around TWO do not match'],
  [Buffer.from('ONE=1\nTWO=hunter2\xcf\xe0\xf0\xee\xeb\xfc', 'latin1'), 'This is neither UTF-8 nor Windows-1252'],
  [Buffer.concat([Buffer.from('ONE=1\nTWO=hunter2ä'), Buffer.of(0xe9)]), 'This is neither UTF-8 nor Windows-1252'],
  [Buffer.concat([Buffer.from('ONE=1\n'), Buffer.from('TWO=hunter2', 'utf16le')]), 'This is not text'],
])('what cannot be read is refused by its line, without quoting it (%#)', (content, cause) => {
  expect(() => envOf(content)).toThrow(new RegExp(`^\\S+\\.env, line 2: ${cause}\\.(?!.*hunter2)`))
})

test("the process's variables win, and are left alone", () => {
  vi.stubEnv('ONE', 'process')
  onTestFinished(() => void vi.unstubAllEnvs())
  expect(envOf('ONE=file\nTWO=file')).toMatchObject({ ONE: 'process', TWO: 'file' })
  expect(process.env.TWO).toBeUndefined()
})

test('a folder named .env is passed over', () => {
  expect(createApp({ root: folderWith({ '.env/pyvenv.cfg': 'ONE=1' }) }).env.ONE).toBeUndefined()
})
