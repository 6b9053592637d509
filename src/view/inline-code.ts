import { PurlinError } from '../core/errors.ts'
import { type Props, RawHtml } from './node.ts'

const JSON_TYPE = /^application\/([\w.-]+\+)?json$/

/** The content of a `<script>` or `<style>`. No escaping makes text harmless there, unless it is JSON data. */
export function renderInlineCode(tag: string, props: Props): string {
  const isJson = holdsJson(tag, props)
  let code = ''
  for (const child of [props.children].flat(Number.POSITIVE_INFINITY)) {
    if (child === undefined || child === null || typeof child === 'boolean') continue
    if (child instanceof RawHtml) code += child.html
    else if (isJson && typeof child === 'string') code += child.replaceAll('<', '\\u003c')
    else {
      throw new PurlinError('inline_code', `Text inside <${tag}> would be treated as code.`, {
        fix: 'Move it to a file, or wrap code that you wrote in raw(). Pass data in a <script type="application/json">.',
      })
    }
  }
  return code
}

/** A browser obeys the first `type`, in whatever case it is written. */
export function holdsJson(tag: string, props: Props): boolean {
  const type = Object.entries(props).find(([name]) => name.toLowerCase() === 'type')?.[1]
  return tag === 'script' && typeof type === 'string' && JSON_TYPE.test(type)
}
