import { field } from '../../fields/field.ts'
import { tag } from '../../templates/extensions.ts'
import { FeedLink } from './feed.tsx'
import { RichText } from './rich-text.ts'
import { ShareLinks } from './share-links.tsx'
import { Content } from './views.tsx'

export const TAGS = {
  'content:include': tag(Content, { path: 'required', module: 'optional' }),
  'content:text': tag(RichText, { text: 'required', format: field.choice(['markdown', 'html']).default('markdown') }),
  'content:share': tag(ShareLinks, { title: 'required', href: 'optional', to: 'optional' }),
  'content:feed': tag(FeedLink, { href: 'required', title: 'optional' }),
}
