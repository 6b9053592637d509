import type { Context } from '../../../http/context.ts'
import { KeepParameters } from '../../../ui/hidden.tsx'
import { Icon } from '../../../ui/icon.tsx'
import { Drawer } from '../../../ui/overlays.tsx'
import { titled, titleOf } from '../../../ui/row-names.ts'
import { hrefWith } from '../../../ui/urls.ts'
import type { Child } from '../../../view/node.ts'
import { type Criterion, FILTER_PREFIX, type ListFilter } from './filters.ts'

const LONGEST_LIST = 100
const INPUT_TYPES: Readonly<Record<string, 'date' | 'time'>> = { date: 'date', instant: 'date', time: 'time' }

type Options = readonly { readonly value: string; readonly label: string }[]

function Select({ name, label, options }: { name: string; label: string; options: Options }, ctx: Context): Child {
  return (
    <select name={name} aria-label={label}>
      {[{ value: '', label: ctx.t('Any') }, ...options].map(({ value, label }) => (
        <option value={value} selected={value === (ctx.searchParams.get(name) ?? '')}>
          {label}
        </option>
      ))}
    </select>
  )
}

/** A list of the rows at the other end, unless there are too many. */
async function rowOptions({ relation }: ListFilter, ctx: Context): Promise<Options | undefined> {
  const info = relation?.target
  if (!info || !(await info.rows.may('read'))) return undefined
  const rows = await titled(info)
    .limit(LONGEST_LIST + 1)
    .all()
  const { compare } = new Intl.Collator(ctx.locale, { numeric: true })
  const options = rows.map((row) => ({ value: info.keyText(row), label: titleOf(ctx, info, row) }))
  return rows.length > LONGEST_LIST ? undefined : options.sort((one, other) => compare(one.label, other.label))
}

async function Inputs({ filter }: { filter: ListFilter }, ctx: Context): Promise<Child> {
  const { type, label, field } = filter
  const name = FILTER_PREFIX + filter.name
  const sent = (part: string) => ({ name: `${name}.${part}`, value: ctx.searchParams.get(`${name}.${part}`) })
  if (type === 'presence') return null
  if (type === 'boolean')
    return (
      <Select
        name={name}
        label={label}
        options={[
          { value: 'true', label: ctx.t('Yes') },
          { value: 'false', label: ctx.t('No') },
        ]}
      />
    )
  if (type === 'choice') {
    return (
      <div class="options">
        {field.kind.limits.choices?.map(({ value, label }) => (
          <label class="option">
            <input type="checkbox" name={name} value={value} checked={ctx.searchParams.getAll(name).includes(value)} />
            {ctx.t(label)}
          </label>
        ))}
      </div>
    )
  }
  if (type === 'range') {
    const kind = INPUT_TYPES[field.kind.name] ?? 'number'
    const step = kind === 'number' ? 'any' : undefined
    return (
      <div class="range">
        <input type={kind} step={step} aria-label={ctx.t('{name}: from', { name: label })} {...sent('from')} />
        <span aria-hidden="true">–</span>
        <input type={kind} step={step} aria-label={ctx.t('{name}: to', { name: label })} {...sent('to')} />
      </div>
    )
  }
  const options = await rowOptions(filter, ctx)
  if (options) return <Select name={name} label={label} options={options} />
  return <input type="text" maxlength="200" aria-label={label} placeholder={ctx.t('Contains…')} {...sent('text')} />
}

interface PanelProps {
  readonly filters: readonly ListFilter[]
  readonly criteria: readonly Criterion[]
}

function withoutFilters(ctx: Context, criteria: readonly Criterion[]): string {
  return hrefWith(
    ctx,
    Object.fromEntries([...criteria.map(({ parameter }) => parameter), 'page'].map((name) => [name, undefined])),
  )
}

/** A control for each filter, in a drawer. */
export function FilterPanel({ filters, criteria }: PanelProps, ctx: Context): Child {
  const offered = filters.filter(({ isOffered }) => isOffered)
  if (offered.length === 0) return null
  const hasControl = (parameter: string): boolean =>
    offered.some(({ name }) => `${parameter}.`.startsWith(`${FILTER_PREFIX}${name}.`))
  const presence = [
    { value: 'true', label: ctx.t('Empty') },
    { value: 'false', label: ctx.t('Not empty') },
  ]
  return (
    <Drawer
      id="filters"
      title={ctx.t('Filters')}
      icon="filter"
      button={[ctx.t('Filters'), criteria.length > 0 && <span class="badge info">{criteria.length}</span>]}
    >
      <form class="form filters">
        <KeepParameters except={(name) => name === 'page' || hasControl(name)} />
        {offered.map((filter) => (
          <fieldset class="field">
            <legend>{filter.label}</legend>
            {filter.optional && (
              <Select
                name={`${FILTER_PREFIX}${filter.name}.empty`}
                label={ctx.t('{name}: empty or not', { name: filter.label })}
                options={presence}
              />
            )}
            <Inputs filter={filter} />
          </fieldset>
        ))}
        <div class="actions">
          <button type="submit">{ctx.t('Apply')}</button>
          <a class="button quiet" href={withoutFilters(ctx, criteria)}>
            {ctx.t('Clear')}
          </a>
        </div>
      </form>
    </Drawer>
  )
}

/** What the list is filtered by, each with a way to take it out. */
export function ActiveFilters({ criteria }: Pick<PanelProps, 'criteria'>, ctx: Context): Child {
  if (criteria.length === 0) return null
  return (
    <div class="toolbar">
      {criteria.map(({ parameter, text, where }) => (
        <a
          class={['badge', where ? 'info' : 'error']}
          href={hrefWith(ctx, { [parameter]: undefined, page: undefined })}
        >
          {text} {!where && `(${ctx.t('not understood')})`}
          <Icon name="close" label={ctx.t('Remove')} />
        </a>
      ))}
    </div>
  )
}
