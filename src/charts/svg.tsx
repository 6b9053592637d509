import type { Child } from '../view/node.ts'
import { type Drawing, type Paint, rounded, type Shape } from './shapes.ts'

interface SvgProps {
  readonly drawing: Drawing
  readonly width: number
  readonly mirrored: boolean
  readonly class: string
}

const classOf = (paint: Paint): string => (typeof paint === 'number' ? `paint-${paint + 1}` : `paint-${paint}`)

/** Text keeps its own direction on a page that has the other, and its anchor keeps the page's. */
const isolated = (text: string): string => `\u2068${text}\u2069`

/** A drawing that stretches to the width it is given, while its text, dots and lines keep their size. */
export function Svg({ drawing: { shapes, height }, width, mirrored, class: name }: SvgProps): Child {
  const percent = (length: number): string => `${rounded((length / width) * 100)}%`
  const across = (x: number): string => percent(mirrored ? width - x : x)
  const stretched = (path: Child): Child => (
    <svg viewBox={`0 0 ${width} ${Math.ceil(height)}`} preserveAspectRatio="none" aria-hidden="true">
      {mirrored ? <g transform={`matrix(-1 0 0 1 ${width} 0)`}>{path}</g> : path}
    </svg>
  )

  function element(shape: Shape): Child {
    switch (shape.kind) {
      case 'area':
        return stretched(<path class={classOf(shape.paint)} d={shape.path} opacity={shape.opacity} />)
      case 'stroke':
        return stretched(<path class={['stroke', classOf(shape.paint)]} d={shape.path} stroke-width={shape.width} />)
      case 'dot':
        return <circle class={classOf(shape.paint)} cx={across(shape.x)} cy={rounded(shape.y)} r={shape.radius} />
      case 'slice':
        return (
          <svg x={across(shape.x)} y={rounded(shape.y)} aria-hidden="true">
            <path class={['slice', classOf(shape.paint)]} d={shape.path}>
              <title>{shape.title}</title>
            </path>
          </svg>
        )
      case 'hover':
        return (
          <rect
            x={across(mirrored ? shape.x + shape.width : shape.x)}
            y={rounded(shape.y)}
            width={percent(shape.width)}
            height={rounded(shape.height)}
          >
            <title>{shape.title}</title>
          </rect>
        )
      case 'text':
        return (
          <text
            class={classOf(shape.paint)}
            x={across(shape.x)}
            y={rounded(shape.y)}
            transform={shape.dx ? `translate(${rounded(mirrored ? -shape.dx : shape.dx)})` : undefined}
            text-anchor={shape.anchor}
            font-size={shape.size}
            font-weight={shape.bold ? 650 : undefined}
          >
            {isolated(shape.text)}
          </text>
        )
    }
  }

  return (
    <svg class={name} width="100%" height={Math.ceil(height)} aria-hidden="true">
      {shapes.map(element)}
    </svg>
  )
}
