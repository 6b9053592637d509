import type { Child, Context } from 'purlin'
import { currentDesk } from '../current.ts'

/** The stylesheet makes readable shades of them. */
export async function DeskColours({ children }: { children: Child }, ctx: Context): Promise<Child> {
  const { accent, banner } = await currentDesk.get(ctx)
  return (
    <div class="desk" style={{ '--desk': accent, '--banner': banner }}>
      {children}
    </div>
  )
}
