import { type Child, type Context, fileUrl, perRequest, type Row } from 'purlin'
import { Profile } from '../models/people.ts'

export type Someone = { readonly id: number; readonly name: string } | null | undefined

/** The photos that the visitor may see, asked for once however many a page shows. */
const photos = perRequest(async (ctx) => {
  const profiles = await ctx
    .db(Profile)
    .where({ photo: { isNull: false } })
    .select('userId', 'photo')
    .all()
  return new Map(profiles.map(({ userId, photo }) => [userId, photo]))
})

export async function Avatar({ of, large }: { of: Someone; large?: boolean }, ctx: Context): Promise<Child> {
  const photo = of && (await photos.get(ctx)).get(of.id)
  const initials = (of?.name ?? '?')
    .split(/\s+/)
    .slice(0, 2)
    .map((word) => [...word][0])
  return (
    <span class={['avatar', large && 'large']} style={{ '--hue': ((of?.id ?? 0) * 67) % 360 }} aria-hidden="true">
      {photo ? <img src={fileUrl(photo, { thumbnail: 'square' })} alt="" /> : initials}
    </span>
  )
}

/** A customer cannot read another's name. */
export function Name({ of }: { of: Someone }, ctx: Context): Child {
  return of ? <a href={`/people/${of.id}`}>{of.name}</a> : ctx.t('Someone')
}

export function Person({ of }: { of: Someone }): Child {
  if (!of) return <span class="muted">–</span>
  return (
    <span class="person">
      <Avatar of={of} />
      <Name of={of} />
    </span>
  )
}

export function Presence({ of }: { of: Row<typeof Profile> | undefined }, ctx: Context): Child {
  const presence = of?.presence ?? 'available'
  const tone = { available: 'success', busy: 'warning', away: undefined }[presence]
  return <span class={['badge', tone]}>{ctx.format.choice(Profile.fields.presence, presence)}</span>
}
