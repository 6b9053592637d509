import { CATALOGUE } from './catalogue.ts'
import type { Command } from './command.ts'
import { columns } from './terminal.ts'

export function generalHelp(names: readonly string[]): string {
  const lines = columns(names.map((name) => ['', name, CATALOGUE[name]?.summary ?? '']))
  return `Usage: purlin COMMAND [options]\n\n${lines}\n\nEach command explains itself with --help.`
}

export function commandHelp(name: string, { details, args = [], flags = {} }: Command): string {
  const options = Object.entries(flags).map(([flag, { value, help, repeats }]) => [
    '',
    `--${flag}${value ? ` ${value}` : ''}`,
    repeats ? `${help} (may be repeated)` : help,
  ])
  const usage = ['Usage: purlin', name, ...args, ...(options.length > 0 ? ['[options]'] : [])].join(' ')
  return [usage, `${CATALOGUE[name]?.summary}.`, details, columns(options)].filter(Boolean).join('\n\n')
}
