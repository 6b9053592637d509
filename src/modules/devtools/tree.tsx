import { type Branch, branchesOf, inMilliseconds } from '../../core/timing/summary.ts'
import type { Profile } from '../../core/timing/timer.ts'
import type { Child } from '../../view/node.ts'
import { Isolated } from './style.tsx'

interface TreeProps {
  readonly branches: readonly Branch[]
  readonly whole: number
  readonly depth: number
}

function Branches({ branches, whole, depth }: TreeProps): Child {
  const items = branches.map(({ kind, name, count, milliseconds, failed, branches: inner }) => (
    <li>
      <div class="timer" style={`--depth: ${depth}`}>
        <span>
          {kind !== 'custom' && <span class="soft">{kind} </span>}
          {kind === 'query' ? <code>{name}</code> : name}
          {count > 1 && <b> ×{count}</b>}
          {failed && <b> (failed)</b>}
        </span>
        <span class="time">{inMilliseconds(milliseconds)}</span>
        <span class="share" style={`width: ${Math.min(100, (100 * milliseconds) / whole).toFixed(1)}%`} />
      </div>
      <Branches branches={inner} whole={whole} depth={depth + 1} />
    </li>
  ))
  return items.length > 0 && <ul>{items}</ul>
}

export function Tree({ branches, dropped }: { branches: readonly Branch[]; dropped: number }): Child {
  return [
    <Branches branches={branches} whole={branches[0]?.milliseconds || 1} depth={0} />,
    dropped > 0 && <p class="alarm">{dropped} more timers were left out.</p>,
  ]
}

/**
 * A profile as a tree of nested lists, with its own styles.
 *
 * @example <ProfileTree profile={profile} />
 */
export function ProfileTree({ profile }: { readonly profile: Profile }): Child {
  return (
    <Isolated>
      <section>
        <Tree branches={branchesOf([profile])} dropped={profile.dropped} />
      </section>
    </Isolated>
  )
}
