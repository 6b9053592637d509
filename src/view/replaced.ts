import { andThen } from '../core/awaitable.ts'
import { type AnyComponent, type Child, type Props, ViewNode } from './node.ts'

/** The components to render in place of others. */
export type ReplacedComponents = ReadonlyMap<AnyComponent, AnyComponent>

/** A replacement whose own tags for the original mean the original, so that it can wrap it. */
export function standingIn(original: AnyComponent, replacement: AnyComponent): AnyComponent {
  const unreplaced: AnyComponent = (props, context) => original(props, context)

  function keepOriginal(child: Child, given: unknown): Child {
    if (child === given) return child
    if (Array.isArray(child)) return child.map((item) => keepOriginal(item, given))
    if (!(child instanceof ViewNode)) return child
    const children = keepOriginal(child.props.children as Child, given)
    const props = children === child.props.children ? child.props : { ...child.props, children }
    return new ViewNode(child.type === original ? unreplaced : child.type, props)
  }

  return (props, context) =>
    andThen(replacement(props, context), (child) => keepOriginal(child, (props as Props).children))
}
