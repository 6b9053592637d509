import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { field, formFile, model } from 'purlin'
import { expect, test } from 'vitest'
import { temporaryFolder } from '../support/cli.ts'
import { echo, outcome, started } from './support.tsx'

const INI = `[section Größe & more]
help = All of it.

[code]
label = Café code
required = yes
pattern = [A-Z]\\d
clean = noSpaces, upperCase
attributes.placeholder = A1
messages.pattern = "A letter; then a digit."

[again]
sameAs = code

[size]
type = choice
options.s = Small
options.l = Large
default = l
control = radios

[terms]
type = boolean
required = yes

[guests]
max = 2
[guests.age]
type = integer
min = 18

[button send]
label = Send it
`

const JSON_FORM = `{
  "sections": {
    "Größe & more": {
      "help": "All of it.",
      "fields": {
        "code": {
          "label": "Café code", "required": true, "pattern": "[A-Z]\\\\d", "clean": ["noSpaces", "upperCase"],
          "attributes": { "placeholder": "A1" }, "messages": { "pattern": "A letter; then a digit." }
        },
        "again": { "sameAs": "code" },
        "size": { "type": "choice", "options": { "s": "Small", "l": "Large" }, "default": "l", "control": "radios" },
        "terms": { "type": "boolean", "required": true },
        "guests": { "max": 2, "fields": { "age": { "type": "integer", "min": 18 } } }
      }
    }
  },
  "buttons": { "send": { "label": "Send it" } }
}`

const XML = `<?xml version="1.0"?>
<form>
  <section title="Größe &amp; more" help="All of it.">
    <field name="code" required="yes" pattern="[A-Z]\\d" clean="noSpaces, upperCase">
      <label>Café code</label>
      <attribute name="placeholder">A1</attribute>
      <message rule="pattern">A letter; then a digit.</message>
    </field>
    <field name="again" sameAs="code"/>
    <field name="size" type="choice" default="l" control="radios">
      <option value="s">Small</option>
      <option value="l">Large</option>
    </field>
    <field name="terms" type="boolean" required="yes"/>
    <field name="guests" max="2"><field name="age" type="integer" min="18"/></field>
  </section>
  <button name="send" label="Send it"/>
</form>`

function load(name, content, options) {
  const path = join(temporaryFolder(), name)
  writeFileSync(path, content)
  return formFile(path, options)
}

test('INI, JSON and XML give the same form, however they were saved', async () => {
  const savings = [
    (text) => text,
    (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`,
    (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    (text) => Buffer.from(text, 'latin1'),
  ]
  const files = Object.entries({ 'a.ini': INI, 'a.json': JSON_FORM, 'a.XML': XML })
  const forms = files.flatMap(([name, text]) => savings.map((save) => load(name, save(text))))
  const client = (await started({ routes: forms.map((one, at) => echo(`/${at}`, one)) })).client()
  const pages = new Set()
  for (const at of forms.keys()) {
    pages.add((await (await client.get(`/${at}`)).text()).replace(/"\/\d+"|"_once" value="[^"]*"/g, ''))
    const send = async (values) => outcome(await client.submit(`/${at}`, values))
    expect(await send({ code: 'a 1', again: 'A1', terms: true, 'guests.0.age': 20 })).toEqual({
      code: 'A1',
      again: 'A1',
      size: 'l',
      terms: true,
      guests: [{ age: 20 }],
    })
    expect(await send({ code: 'A12', 'guests.0.age': 2 })).toEqual({
      code: 'A letter; then a digit.',
      terms: 'This field is required.',
      'guests-0-age': 'The least allowed is 18.',
    })
    expect(await send({ code: 'A1', terms: true })).toEqual({ again: 'The two entries do not match.' })
  }
  expect([...pages]).toEqual([
    expect.stringMatching(
      /<legend>Größe &amp; more.*All of it.*Café code.*placeholder="A1".*type="radio".*Small.*Send it/,
    ),
  ])
})

test("a file can arrange a model's fields, whose rules stay the model's", async () => {
  const Stay = model('stay', { from: field.date(), to: field.date() })
  const text = '[from]\nlabel = Arrival\n[to]\nafter = from\nmessages.after = Stay a night.\n[note]\n'
  const client = (
    await started({ models: [Stay], routes: [echo('/', load('stay.ini', text, { model: Stay }))] })
  ).client()
  const send = async (to) => outcome(await client.submit('/', { from: '2027-01-31', to }))
  expect([await send(''), await send('2027-01-31'), await send('2027-02-01')]).toEqual([
    { to: 'This field is required.' },
    { to: 'Stay a night.' },
    { from: '2027-01-31', to: '2027-02-01', note: null },
  ])
  expect(() => load('stay.ini', '[to]\nrequired = no', { model: Stay })).toThrow(
    'line 2: "to" cannot have "required". Its rules are those of the model',
  )
})

test.each([
  ['a.ini', '[a]\ntype = choice\noptions = 5, none, 1'],
  ['a.ini', '[a]\noptions.5 = Good\noptions.none = No view\noptions.1 = Bad'],
  ['a.json', '{ "fields": { "a": { "type": "choices", "options": { "5": "Good", "none": "No view", "1": "Bad" } } } }'],
])('the options in %s holding %j keep their order, although some are numbers', async (name, text) => {
  const client = (await started({ routes: [echo('/', load(name, text))] })).client()
  expect(await (await client.get('/')).text()).toMatch(/value="5".*value="none".*value="1"/)
})

test("a file may name those of the app's own controls that formFile lists", () => {
  expect(() => load('a.ini', '[a]\ncontrol = stars')).toThrow('under controls in formFile()')
  expect(() => load('a.ini', '[a]\ncontrol = stars', { controls: ['stars'] })).not.toThrow()
})

test.each([
  ['a.ini', '[a]\nlable = x', 'line 2: "a" cannot have "lable". Did you mean "label"?'],
  ['a.ini', '[a]\n\ntype = emial', 'line 3: There is no type "emial". Did you mean "email"?'],
  ['a.ini', '[a]\ntype = textarea', 'line 2: There is no type "textarea". Write longText.'],
  ['a.ini', '[a]\nplaceholder = x', 'line 2: "a" cannot have "placeholder". Write attributes.placeholder.'],
  ['a.ini', '[a]\ncontrol = radio', 'line 2: There is no control "radio". Did you mean "radios"?'],
  ['a.ini', '[a]\ncontrol = radios', 'line 2: "a" has nothing to choose from.'],
  ['a.ini', '[a]\ntype = choice', 'line 1: "a" has nothing to choose from.'],
  ['a.ini', '[a]\ntype = integer\ncontrol = range', 'line 3: A range needs min and max.'],
  ['a.ini', '[a]\nattributes.onclick = go()', 'line 2: The attribute onclick would run its text as code.'],
  ['a.ini', '[a]\nrequired = maybe', 'line 2: "required" cannot be "maybe".'],
  ['a.ini', '[a]\npattern = (', 'line 2: Invalid regular expression'],
  ['a.ini', '[a]\ntype = date\nmin = 1/2/27', 'line 3: "1/2/27" does not suit this field.'],
  ['a.ini', '[a]\nsameAs = b', 'line 2: There is no field "b".'],
  ['a.ini', '[a]\nmessages.requird = x', 'line 2: There is no rule "requird".'],
  ['a.ini', '[a]\n[first name]', 'line 2: A form cannot have a field named "first name"'],
  ['a.ini', '[a]\n[b.c]', 'line 2: No group "b" comes before this.'],
  ['a.ini', '', 'line 1: The form has no fields.'],
  ['a.json', '{ "fields": {\n"a": {}\n"b": {} } }', 'line 3: This is not JSON'],
  ['a.json', '{\n"fields": [] }', 'line 2: "fields" must be an object.'],
  ['a.xml', '<form>\n<field name="a">\n</form>', 'line 3: This is not XML: Missing end tag'],
  ['a.xml', '<form>\n<field/></form>', 'line 2: <field> needs a name.'],
  [
    'a.xml',
    '<!DOCTYPE form [<!ENTITY x "y">]>\n<form><field name="a" label="&x;"/></form>',
    'line 2: This is not XML: Named entity',
  ],
])('%s holding %j is refused with its line', (name, text, problem) => {
  expect(() => load(name, text)).toThrow(`${name}, ${problem}`)
})
