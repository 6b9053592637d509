import type { Context } from '../../../http/context.ts'
import { CENTURIES } from '../../../importer/options.ts'
import type { ImportReport } from '../../../importer/report.ts'
import { Accordion } from '../../../ui/tabs.tsx'
import type { Child } from '../../../view/node.ts'
import type { Resource } from '../resource.ts'
import { COLUMN, choicesIn, columnKeys, LEFT_OUT, SEPARATORS, usualMatch } from './choices.ts'

// biome-ignore format: a list of words
const ENCODINGS = [
  'utf-8', 'utf-16le', 'utf-16be', 'windows-1250', 'windows-1251', 'windows-1252', 'windows-1253', 'windows-1254',
  'windows-1255', 'windows-1256', 'windows-1257', 'windows-1258', 'windows-874', 'iso-8859-2', 'iso-8859-15', 'koi8-r',
  'macintosh', 'shift_jis', 'gb18030', 'big5', 'euc-kr',
]

type Option = readonly [value: string, label: string]

interface SelectProps {
  readonly name: string
  readonly id?: string
  readonly label: Child
  readonly options: readonly Option[]
  /** What applies while nothing is chosen. */
  readonly usual?: string | undefined
  /** What stands for no choice, if nothing applies then. */
  readonly blank?: string
  readonly isWanted?: boolean
}

interface Props {
  readonly resource: Resource
  readonly report: ImportReport
}

const plain = (value: string): Option => [value, value]

/** The option that applies anyway is sent empty, so that it is detected anew when other choices change. */
function Select({ name, id = `import-${name}`, label, options, usual, ...rest }: SelectProps, ctx: Context): Child {
  const chosen = choicesIn(ctx.searchParams)[name]
  const hasUsual = options.some(([value]) => value === usual)
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} name={name} aria-invalid={rest.isWanted ? 'true' : undefined}>
        {!hasUsual && <option value="">{rest.blank ?? ctx.t('Automatic')}</option>}
        {options.map(([value, text]) => (
          <option value={!chosen && value === usual ? '' : value} selected={value === (chosen ?? usual)}>
            {text}
          </option>
        ))}
      </select>
    </div>
  )
}

/** Where each column goes. */
export function ColumnControls({ report: { columns, targets, problems } }: Props, { t }: Context): Child {
  const keys = columnKeys(columns)
  const selects = columns.map(({ letter, header, example, target }, at) => {
    if (!header && !example && target === undefined) return null
    const offered = targets.filter(({ name, isRead }) => isRead || name === target)
    const label = (
      <>
        <span class="badge">{letter}</span> <bdi>{header}</bdi> <bdi class="muted">{example}</bdi>
      </>
    )
    return (
      <Select
        name={keys[at] as string}
        id={`import-${COLUMN}${letter}`}
        label={label}
        options={[[LEFT_OUT, t('Leave out')], ...offered.map(({ name, label: text }): Option => [name, text])]}
        usual={target ?? undefined}
        blank={t('Choose a field')}
        isWanted={problems.some(({ column, option }) => column === letter && option === 'columns')}
      />
    )
  })
  return (
    columns.length > 0 && (
      <section class="card">
        <h2>{t('Columns')}</h2>
        <div class="settings">{selects}</div>
      </section>
    )
  )
}

/** Whether rows are added or updated, and how they are found. */
export function MatchControls({ resource, report: { targets, problems } }: Props, { t }: Context): Child {
  const { info } = resource
  const matches = info.uniques
    .filter((set) => set.every((one) => targets.some(({ name }) => name === one)))
    .map((set): Option => [set.join(','), set.map((one) => t(info.field(one).label)).join(', ')])
  const modes: Option[] = [
    ['upsert', t('Add and update rows')],
    ['insert', t('Only add rows')],
    ['update', t('Only update rows')],
  ]
  return (
    <div class="settings">
      <Select name="mode" label={t('What to do')} options={modes} usual="upsert" />
      {matches.length > 0 && (
        <Select
          name="by"
          label={t('Find existing rows by')}
          options={matches}
          usual={usualMatch(resource) ?? info.key.join(',')}
          isWanted={problems.some(({ option }) => option === 'by')}
        />
      )}
    </div>
  )
}

/** What overrules the detection. It unfolds when a problem asks for one of them. */
export function ReadingControls({ report: { format, problems } }: Props, ctx: Context): Child {
  const { t } = ctx
  const choices = choicesIn(ctx.searchParams)
  const marks = { comma: t('Comma'), semicolon: t('Semicolon'), tab: t('Tab'), bar: t('Vertical bar') }
  const all: (SelectProps | false)[] = [
    format.sheets !== undefined && {
      name: 'sheet',
      label: t('Sheet'),
      options: format.sheets.map(plain),
      usual: format.sheet,
    },
    !format.sheets && { name: 'encoding', label: t('Encoding'), options: ENCODINGS.map(plain), usual: format.encoding },
    !format.sheets && {
      name: 'separator',
      label: t('Separator'),
      options: Object.entries(marks),
      usual: Object.keys(SEPARATORS).find((name) => SEPARATORS[name] === format.separator),
    },
    {
      name: 'decimalMark',
      label: t('Decimal mark'),
      options: [
        ['.', '1,234.56'],
        [',', '1.234,56'],
      ],
    },
    {
      name: 'dateOrder',
      label: t('Order of day and month'),
      options: [
        ['dmy', '31/12/2027'],
        ['mdy', '12/31/2027'],
      ],
    },
    {
      name: 'century',
      label: t('Century'),
      options: CENTURIES.map((year) => [String(year), `${year}–${year + 99}`]),
      blank: t('None'),
    },
    {
      name: 'timeZone',
      label: t('Time zone'),
      options: [...new Set([ctx.timeZone, 'UTC', ...Intl.supportedValuesOf('timeZone')])].map(plain),
      usual: ctx.timeZone,
    },
  ]
  const selects = all.filter((one) => one !== false)
  const isWanted = (name: string): boolean => problems.some(({ option }) => option === name)
  const names = ['headerRow', 'keepSpaces', ...selects.map(({ name }) => name)]
  const content = (
    <div class="settings">
      {selects.map((one) => (
        <Select {...one} isWanted={isWanted(one.name)} />
      ))}
      <div class="field">
        <label for="import-headerRow">{t('Row of the header')}</label>
        <input
          id="import-headerRow"
          name="headerRow"
          type="number"
          min="1"
          value={choices.headerRow}
          placeholder={format.headerRow?.toString()}
        />
      </div>
      <label class="option">
        <input type="checkbox" name="keepSpaces" value="true" checked={choices.keepSpaces === 'true'} />
        {t('Keep spaces around texts')}
      </label>
    </div>
  )
  const open = names.some((name) => isWanted(name) || name in choices)
  return <Accordion items={[{ title: t('How the file is read'), content, open }]} />
}
