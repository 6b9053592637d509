import type { Context } from '../../../http/context.ts'
import type { Child } from '../../../view/node.ts'
import type { OpenApi } from '../openapi/types.ts'
import { Sample } from './parts.tsx'

const QUERIES = `?status=open&due[lt]=2027-01-01&author.name=Ann
?filter={"OR":[{"due":null},{"cost":{"gt":"10"}}]}
?q=status = "open" and no replies
?search=refund&sort=-due,title&size=50
?fields=title,author.name&with=replies,repliesCount`

const TESTS = 'eq ne in notIn lt lte gt gte between contains startsWith endsWith like has hasAny hasAll isNull'

/** One topic that holds for every operation. */
export interface Topic {
  readonly id: string
  readonly title: string
  readonly text: Child
  readonly sample: Child
}

export function topicsOf({ t }: Context, { servers: [{ url }], components, paths }: OpenApi): Topic[] {
  const example = t('Example')
  const base = new URL(url).pathname.replace(/\/$/, '')
  const listPath = Object.keys(paths).find((path) => paths[path]?.get?.parameters.some(({ name }) => name === 'cursor'))
  const hasLists = listPath !== undefined
  const hasChanges = Object.values(paths).some(({ patch }) => patch?.responses[412])
  const topics: (Topic | false | undefined)[] = [
    components.securitySchemes.token && {
      id: 'signing-in',
      title: t('Authentication'),
      text: (
        <p>
          {t('Send a token with each request. Pages of this site can rely on the session of a signed-in user instead.')}
        </p>
      ),
      sample: <Sample title={example} text="Authorization: Bearer …" />,
    },
    hasLists && {
      id: 'lists',
      title: t('Lists'),
      text: [
        <p>{t('A list has its rows in "items". Follow "next" until it is null to read them all.')}</p>,
        <p>{t('To filter, name a field, and put any test other than equality in square brackets:')}</p>,
        <p>{TESTS.split(' ').map((test) => [<code>{test}</code>, ' '])}</p>,
      ],
      sample: <Sample title={example} text={QUERIES} />,
    },
    hasChanges && {
      id: 'changes',
      title: t('Changes'),
      text: (
        <p>
          {t(
            'A PATCH changes only the fields that it names. Send the ETag of your last read, so as not to overwrite what someone has changed since.',
          )}
        </p>
      ),
      sample: <Sample title={example} text={'If-Match: "kq3ZbW0xP1c9TmRa.7HfLs2VdYe8uNo4G"'} />,
    },
    {
      id: 'errors',
      title: t('Errors'),
      text: <p>{t('An error follows RFC 9457. Its "code" is stable, and its "detail" is for people.')}</p>,
      sample: (
        <Sample
          title={example}
          json={{
            type: 'about:blank',
            title: t('Input not valid'),
            status: 422,
            detail: t('Some of the values are not valid.'),
            code: 'invalid',
            errors: [{ field: 'title', detail: t('This field is required.') }],
          }}
        />
      ),
    },
    hasLists && {
      id: 'client',
      title: t('In a browser'),
      text: <p>{t('This site serves a small client, which needs no bundler.')}</p>,
      sample: (
        <Sample
          title={example}
          text={`import { apiClient } from '${base}/client.js'\n\nconst api = apiClient({ url: '${base}' })\nconst { items } = await api('${listPath.slice(1)}').list()`}
        />
      ),
    },
  ]
  return topics.filter((topic) => typeof topic === 'object')
}
