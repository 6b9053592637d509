import { PurlinError } from '../core/errors.ts'
import { suggest } from '../core/suggest.ts'
import type { Child } from '../view/node.ts'

const RING = 'M12 3a9 9 0 1 0 0 18a9 9 0 1 0 0-18'
const SHEET = 'M14 3H7a2 2 0 0 0-2 2v14a2 2 0 0 0 2 2h10a2 2 0 0 0 2-2V8zM14 3v5h5'
const TRAY = 'M4 16v2a2 2 0 0 0 2 2h12a2 2 0 0 0 2-2v-2'
const BOX = 'M6 4h12a2 2 0 0 1 2 2v12a2 2 0 0 1-2 2H6a2 2 0 0 1-2-2V6a2 2 0 0 1 2-2z'

/** Strokes on a grid of 24. */
const PATHS = {
  add: 'M12 5v14M5 12h14',
  alert: 'M12 4l9 16H3zM12 10v4M12 17v.01',
  bell: 'M6 16v-5a6 6 0 0 1 12 0v5l2 2H4zM10 21h4',
  bookmark: 'M7 4h10v17l-5-4l-5 4z',
  calendar: `${BOX}M4 10h16M8 2v4M16 2v4`,
  chart: 'M4 4v16h16M9 16v-4M13 16V8M17 16v-6',
  check: 'M5 13l4 4L19 7',
  clock: `${RING}M12 7v5l3 2`,
  close: 'M6 6l12 12M18 6L6 18',
  columns: `${BOX}M9.5 4v16M14.5 4v16`,
  down: 'M6 9l6 6l6-6',
  download: `${TRAY}M12 4v11M7 11l5 5l5-5`,
  edit: 'M4 20l1-5L16 4l4 4L9 19zM13.5 6.5l4 4',
  external: 'M10 5H6a2 2 0 0 0-2 2v11a2 2 0 0 0 2 2h11a2 2 0 0 0 2-2v-4M14 4h6v6M20 4l-9 9',
  eye: 'M2.5 12C5 7.5 8.3 5.5 12 5.5s7 2 9.5 6.5c-2.5 4.5-5.8 6.5-9.5 6.5s-7-2-9.5-6.5zM12 9.5a2.5 2.5 0 1 0 0 5a2.5 2.5 0 1 0 0-5',
  file: SHEET,
  filter: 'M4 6h16M7 12h10M10 18h4',
  folder: 'M3 7a2 2 0 0 1 2-2h4l2 3h8a2 2 0 0 1 2 2v8a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2z',
  globe: `${RING}M3 12h18M12 3c5 5 5 13 0 18c-5-5-5-13 0-18`,
  grip: 'M9 6v.01M9 12v.01M9 18v.01M15 6v.01M15 12v.01M15 18v.01',
  history: 'M4 12a8 8 0 1 0 2.5-5.8L4 8.5M4 4v4.5h4.5M12 8v4l3 2',
  home: 'M4 11l8-7l8 7v9h-5.5v-6h-5v6H4z',
  inbox: `${BOX}M4 13h4l2 3h4l2-3h4`,
  info: `${RING}M12 11v5M12 8v.01`,
  key: 'M8 11a4.5 4.5 0 1 0 0 9a4.5 4.5 0 1 0 0-9M11.2 12.3L20 3.5M16.5 7l3 3',
  link: 'M10 14l4-4M11 7l1.5-1.5a4.2 4.2 0 0 1 6 6L17 13M13 17l-1.5 1.5a4.2 4.2 0 0 1-6-6L7 11',
  list: 'M9 6h11M9 12h11M9 18h11M4.5 6v.01M4.5 12v.01M4.5 18v.01',
  lock: 'M6 11h12a1 1 0 0 1 1 1v7a1 1 0 0 1-1 1H6a1 1 0 0 1-1-1v-7a1 1 0 0 1 1-1zM8 11V8a4 4 0 0 1 8 0v3',
  mail: 'M5 5h14a2 2 0 0 1 2 2v10a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2V7a2 2 0 0 1 2-2zM3.5 7l8.5 6l8.5-6',
  menu: 'M4 6h16M4 12h16M4 18h16',
  message: 'M6 4h12a2 2 0 0 1 2 2v9a2 2 0 0 1-2 2H9l-5 4V6a2 2 0 0 1 2-2z',
  more: 'M5 12h.01M12 12h.01M19 12h.01',
  next: 'M9 6l6 6l-6 6',
  pin: 'M9 4h6v6l3 4H6l3-4zM12 14v7',
  previous: 'M15 6l-6 6l6 6',
  print: 'M7 9V4h10v5M7 17H4V9h16v8h-3M7 14h10v6H7z',
  pulse: 'M3 12h4l3-7l4 14l3-7h4',
  refresh: 'M20 12a8 8 0 1 1-2.5-5.8L20 8.5M20 4v4.5h-4.5',
  search: 'M11 4a7 7 0 1 0 0 14a7 7 0 1 0 0-14M16 16l4.5 4.5',
  settings:
    'M4 7h9M19 7h1M4 17h1M11 17h9M16 4.5a2.5 2.5 0 1 0 0 5a2.5 2.5 0 1 0 0-5M8 14.5a2.5 2.5 0 1 0 0 5a2.5 2.5 0 1 0 0-5',
  share: 'M12 15V4M8 7.5l4-4l4 4M7 11H5v9h14v-9h-2',
  shield: 'M12 3l8 3v6c0 4.5-3.5 7.5-8 9c-4.5-1.5-8-4.5-8-9V6z',
  signOut: 'M10 4H6a2 2 0 0 0-2 2v12a2 2 0 0 0 2 2h4M10 12h11M17 8l4 4l-4 4',
  sort: 'M8 10l4-4l4 4M8 14l4 4l4-4',
  table: `${BOX}M4 10h16M10 10v10`,
  tag: 'M4 4h8l9 9l-8 8l-9-9zM8.5 8.5v.01',
  trash: 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5',
  undo: 'M9 5L4 10l5 5M4 10h10.5a5 5 0 0 1 0 10H11',
  up: 'M6 15l6-6l6 6',
  upload: `${TRAY}M12 16V5M7 9l5-5l5 5`,
  user: 'M12 4a4 4 0 1 0 0 8a4 4 0 1 0 0-8M5 20c.5-3 3-5 7-5s6.5 2 7 5',
  users:
    'M9 5a3.5 3.5 0 1 0 0 7a3.5 3.5 0 1 0 0-7M3 20c.3-3 2.5-5 6-5s5.7 2 6 5M16 5.2a3.5 3.5 0 0 1 0 6.6M18 15.5c1.8.7 2.8 2.3 3 4.5',
}

/** Those that point along the line of text, and so turn round with it. */
const DIRECTED = ['next', 'previous', 'undo', 'signOut']

/** What an `<Icon>` can show. */
export type IconName = keyof typeof PATHS

export interface IconProps {
  readonly name: IconName
  /** What it means, if no text beside it says so. */
  readonly label?: string | undefined
}

/** A small drawing in the colour and size of the text around it. */
export function Icon({ name, label }: IconProps): Child {
  if (!Object.hasOwn(PATHS, name))
    throw new PurlinError('unknown_icon', `There is no icon "${name}".`, { fix: suggest(name, Object.keys(PATHS)) })
  return (
    <svg
      class={['icon', DIRECTED.includes(name) && 'directed']}
      viewBox="0 0 24 24"
      role={label ? 'img' : undefined}
      aria-label={label}
      aria-hidden={label ? undefined : 'true'}
    >
      <path d={PATHS[name]} stroke-width={name === 'more' || name === 'grip' ? 3 : undefined} />
    </svg>
  )
}
