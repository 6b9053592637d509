import type { CommonAttributes, Optional, Values } from './html-types.ts'
import type { Child } from './node.ts'

type Box = 'x' | 'y' | 'width' | 'height'
type Viewport = 'viewBox' | 'preserveAspectRatio'
type Gradient = 'gradientTransform' | 'gradientUnits' | 'href' | 'spreadMethod'
type Glyphs = 'x' | 'y' | 'dx' | 'dy' | 'rotate' | 'textLength' | 'lengthAdjust'
type Effect = Box | 'in' | 'result'
// biome-ignore format: a table
type Animation =
  | 'accumulate' | 'additive' | 'attributeName' | 'begin' | 'by' | 'calcMode' | 'dur' | 'end' | 'from' | 'href'
  | 'keySplines' | 'keyTimes' | 'repeatCount' | 'repeatDur' | 'restart' | 'to' | 'values'
// biome-ignore format: a table
type Presentation =
  | 'color' | 'cursor' | 'direction' | 'display' | 'fill' | 'filter' | 'mask' | 'opacity' | 'overflow' | 'stroke'
  | 'transform' | 'visibility'

interface OwnAttributeNames {
  animate: Animation
  animateMotion: Animation | 'keyPoints' | 'path' | 'rotate'
  animateTransform: Animation | 'type'
  circle: 'cx' | 'cy' | 'r' | 'pathLength'
  clipPath: 'clipPathUnits'
  defs: never
  desc: never
  ellipse: 'cx' | 'cy' | 'rx' | 'ry' | 'pathLength'
  feBlend: Effect | 'in2' | 'mode'
  feColorMatrix: Effect | 'type' | 'values'
  feComposite: Effect | 'in2' | 'operator' | 'k1' | 'k2' | 'k3' | 'k4'
  feDropShadow: Effect | 'dx' | 'dy' | 'stdDeviation'
  feFlood: Effect
  feGaussianBlur: Effect | 'edgeMode' | 'stdDeviation'
  feMerge: Effect
  feMergeNode: 'in'
  feOffset: Effect | 'dx' | 'dy'
  filter: Box | 'filterUnits' | 'primitiveUnits'
  foreignObject: Box
  g: never
  image: Box | 'href' | 'preserveAspectRatio'
  line: 'x1' | 'y1' | 'x2' | 'y2' | 'pathLength'
  linearGradient: Gradient | 'x1' | 'y1' | 'x2' | 'y2'
  marker: Viewport | 'markerHeight' | 'markerUnits' | 'markerWidth' | 'orient' | 'refX' | 'refY'
  mask: Box | 'maskContentUnits' | 'maskUnits'
  path: 'd' | 'pathLength'
  pattern: Box | Viewport | 'href' | 'patternContentUnits' | 'patternTransform' | 'patternUnits'
  polygon: 'points' | 'pathLength'
  polyline: 'points' | 'pathLength'
  radialGradient: Gradient | 'cx' | 'cy' | 'r' | 'fx' | 'fy' | 'fr'
  rect: Box | 'rx' | 'ry' | 'pathLength'
  set: Animation
  stop: 'offset'
  svg: Box | Viewport | 'focusable' | 'xmlns'
  symbol: Box | Viewport
  text: Glyphs
  textPath: 'href' | 'method' | 'side' | 'spacing' | 'startOffset'
  tspan: Glyphs
  use: Box | 'href'
}

export type SvgElements = {
  [Tag in keyof OwnAttributeNames]: Optional<CommonAttributes & Values<Presentation | OwnAttributeNames[Tag]>> & {
    children?: Child
  }
}
