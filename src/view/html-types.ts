import type { Child, RawHtml } from './node.ts'

// TypeScript accepts any attribute with a hyphen in its name, which covers aria-* and data-*.

export type Optional<T> = { [Name in keyof T]?: T[Name] | null | undefined }
export type Values<Names extends string> = Record<Names, string | number>
type Texts<Names extends string> = Record<Names, string>
type Flags<Names extends string> = Record<Names, boolean>
type Urls<Names extends string> = Record<Names, string | URL | RawHtml>

export interface CommonAttributes extends Texts<'id' | 'lang' | 'nonce' | 'role'>, Flags<'autofocus'> {
  /** In a list, entries that are not text are left out: `['tab', isOpen && 'open']`. */
  class: string | readonly (string | false | null | undefined)[]
  /** In an object, properties have their CSS names: `{ 'max-width': '20rem' }`. */
  style: string | Readonly<Record<string, string | number | false | null | undefined>>
  tabindex: number | `${number}`
}

interface GlobalAttributes
  extends CommonAttributes,
    Texts<'accesskey' | 'autocapitalize' | 'autocorrect' | 'exportparts' | 'is' | 'part' | 'slot' | 'title'>,
    Texts<'itemid' | 'itemprop' | 'itemref' | 'itemtype'>,
    Flags<'inert' | 'itemscope'>,
    Record<'draggable' | 'spellcheck', boolean | 'true' | 'false'> {
  contenteditable: boolean | 'true' | 'false' | 'plaintext-only'
  dir: 'ltr' | 'rtl' | 'auto'
  enterkeyhint: 'enter' | 'done' | 'go' | 'next' | 'previous' | 'search' | 'send'
  hidden: boolean | 'until-found'
  inputmode: 'none' | 'text' | 'decimal' | 'numeric' | 'tel' | 'search' | 'email' | 'url'
  popover: boolean | 'auto' | 'hint' | 'manual'
  translate: 'yes' | 'no'
}

// biome-ignore format: a table
type InputType =
  | 'button' | 'checkbox' | 'color' | 'date' | 'datetime-local' | 'email' | 'file' | 'hidden' | 'image' | 'month'
  | 'number' | 'password' | 'radio' | 'range' | 'reset' | 'search' | 'submit' | 'tel' | 'text' | 'time' | 'url' | 'week'

type FormMethod = 'get' | 'post' | 'dialog'
type Size = Values<'width' | 'height'>
type Loading = { loading: 'eager' | 'lazy' }
type Fetching = Texts<'referrerpolicy'> & {
  crossorigin: boolean | 'anonymous' | 'use-credentials'
  fetchpriority: 'high' | 'low' | 'auto'
}
type Link = Urls<'href'> & Texts<'hreflang' | 'ping' | 'referrerpolicy' | 'rel' | 'target' | 'type'>
type Download = { download: boolean | string }
type Control = Texts<'form' | 'name'> & Flags<'disabled'>
type Entry = Control & Texts<'autocomplete'> & Flags<'required'>
type TextEntry = Entry & Texts<'dirname' | 'placeholder'> & Values<'maxlength' | 'minlength'> & Flags<'readonly'>
type Submitter = Urls<'formaction'> &
  Texts<'formenctype' | 'formtarget' | 'popovertarget'> &
  Flags<'formnovalidate'> & { formmethod: FormMethod; popovertargetaction: 'hide' | 'show' | 'toggle' }
type Media = Urls<'src'> &
  Fetching &
  Flags<'autoplay' | 'controls' | 'loop' | 'muted'> & { preload: 'none' | 'metadata' | 'auto' }
type Moment = { datetime: string | Date }
type Cell = Values<'colspan' | 'rowspan'> & Texts<'headers'>

interface OwnAttributes {
  a: Link & Download
  area: Link & Download & Texts<'alt' | 'coords' | 'shape'>
  audio: Media
  base: Urls<'href'> & Texts<'target'>
  blockquote: Urls<'cite'>
  button: Control &
    Submitter &
    Values<'value'> &
    Texts<'command' | 'commandfor'> & { type: 'submit' | 'reset' | 'button' }
  canvas: Size
  col: Values<'span'>
  colgroup: Values<'span'>
  data: Values<'value'>
  del: Urls<'cite'> & Moment
  details: Flags<'open'> & Texts<'name'>
  dialog: Flags<'open'> & { closedby: 'any' | 'closerequest' | 'none' }
  embed: Urls<'src'> & Texts<'type'> & Size
  fieldset: Control
  form: Urls<'action'> &
    Texts<'autocomplete' | 'enctype' | 'name' | 'rel' | 'target'> &
    Flags<'novalidate'> & { method: FormMethod }
  html: Texts<'xmlns'>
  iframe: Urls<'src'> &
    Texts<'allow' | 'name' | 'referrerpolicy'> &
    Flags<'allowfullscreen'> &
    Size &
    Loading & { sandbox: boolean | string; srcdoc: string | RawHtml }
  img: Urls<'src'> &
    Texts<'alt' | 'decoding' | 'sizes' | 'srcset' | 'usemap'> &
    Flags<'ismap'> &
    Size &
    Loading &
    Fetching
  input: TextEntry &
    Submitter &
    Size &
    Urls<'src'> &
    Texts<'accept' | 'alt' | 'capture' | 'list' | 'pattern'> &
    Values<'max' | 'min' | 'size' | 'step' | 'value'> &
    Flags<'checked' | 'multiple'> & { type: InputType }
  ins: Urls<'cite'> & Moment
  label: Texts<'for'>
  li: Values<'value'>
  link: Link &
    Fetching &
    Texts<'as' | 'blocking' | 'color' | 'imagesizes' | 'imagesrcset' | 'integrity' | 'media' | 'sizes'> &
    Flags<'disabled'>
  map: Texts<'name'>
  meta: Texts<'charset' | 'content' | 'media' | 'name' | 'property'>
  meter: Values<'high' | 'low' | 'max' | 'min' | 'optimum' | 'value'>
  object: Urls<'data'> & Texts<'form' | 'name' | 'type'> & Size
  ol: Flags<'reversed'> & Values<'start'> & { type: '1' | 'a' | 'A' | 'i' | 'I' }
  optgroup: Flags<'disabled'> & Texts<'label'>
  option: Flags<'disabled' | 'selected'> & Texts<'label'> & Values<'value'>
  output: Texts<'for' | 'form' | 'name'>
  progress: Values<'max' | 'value'>
  q: Urls<'cite'>
  script: Urls<'src'> & Fetching & Texts<'blocking' | 'integrity' | 'type'> & Flags<'async' | 'defer' | 'nomodule'>
  select: Entry & Flags<'multiple'> & Values<'size'>
  slot: Texts<'name'>
  source: Urls<'src'> & Texts<'media' | 'sizes' | 'srcset' | 'type'> & Size
  style: Texts<'blocking' | 'media'>
  td: Cell
  template: { shadowrootmode: 'open' | 'closed' }
  textarea: TextEntry & Values<'cols' | 'rows'> & { wrap: 'hard' | 'soft' | 'off' }
  th: Cell & Texts<'abbr'> & { scope: 'row' | 'col' | 'rowgroup' | 'colgroup' }
  time: Moment
  track: Urls<'src'> & Texts<'kind' | 'label' | 'srclang'> & Flags<'default'>
  video: Media & Size & Urls<'poster'> & Flags<'playsinline'>
}

// biome-ignore format: a table
type PlainTag =
  | 'abbr' | 'address' | 'article' | 'aside' | 'b' | 'bdi' | 'bdo' | 'body' | 'br' | 'caption' | 'cite' | 'code'
  | 'datalist' | 'dd' | 'dfn' | 'div' | 'dl' | 'dt' | 'em' | 'figcaption' | 'figure' | 'footer' | 'h1' | 'h2' | 'h3'
  | 'h4' | 'h5' | 'h6' | 'head' | 'header' | 'hgroup' | 'hr' | 'i' | 'kbd' | 'legend' | 'main' | 'mark' | 'menu'
  | 'nav' | 'noscript' | 'p' | 'picture' | 'pre' | 'rp' | 'rt' | 'ruby' | 's' | 'samp' | 'search' | 'section'
  | 'small' | 'span' | 'strong' | 'sub' | 'summary' | 'sup' | 'table' | 'tbody' | 'tfoot' | 'thead' | 'title' | 'tr'
  | 'u' | 'ul' | 'var' | 'wbr'

// biome-ignore format: a table
type VoidTag =
  | 'area' | 'base' | 'br' | 'col' | 'embed' | 'hr' | 'img' | 'input' | 'link' | 'meta' | 'source' | 'track' | 'wbr'

type HtmlTag = PlainTag | keyof OwnAttributes

/** The attributes of an HTML element, for a component that passes them on: `Attributes<'button'>`. */
export type Attributes<Tag extends HtmlTag> = Optional<
  GlobalAttributes & (Tag extends keyof OwnAttributes ? OwnAttributes[Tag] : unknown)
>

export type HtmlElements = {
  [Tag in HtmlTag]: Attributes<Tag> & { children?: Tag extends VoidTag ? never : Child }
}
