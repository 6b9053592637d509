const words = (text: string) => new Set(text.split(' '))

const BLOCKS =
  'address article aside blockquote dd details dialog div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr li main menu nav ol p pre search section table tbody td tfoot th thead tr ul'
const SECTIONS = 'tbody tfoot thead'

/** The elements whose end tag HTML lets one leave out, each with the start tags that end it. */
export const ENDED_BY: ReadonlyMap<string, ReadonlySet<string>> = new Map(
  Object.entries({
    html: '',
    head: 'body',
    body: '',
    p: BLOCKS,
    li: 'li',
    dt: 'dt dd',
    dd: 'dt dd',
    rt: 'rt rp',
    rp: 'rt rp',
    option: 'option optgroup',
    optgroup: 'optgroup',
    caption: `colgroup tr ${SECTIONS}`,
    colgroup: `colgroup tr ${SECTIONS}`,
    thead: SECTIONS,
    tbody: SECTIONS,
    tfoot: SECTIONS,
    tr: `tr ${SECTIONS}`,
    td: `td th tr ${SECTIONS}`,
    th: `td th tr ${SECTIONS}`,
  }).map(([tag, enders]) => [tag, words(enders)]),
)
