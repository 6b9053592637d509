import type { KyselyPlugin, OperationNode, ReferenceNode, TableNode } from 'kysely'
import type { Table } from '../schema/table.ts'

/** Puts the connection's prefix before the tables' names, except where a query gives such a name another meaning. */
export function prefixing(library: typeof import('kysely'), tables: readonly Table[]): KyselyPlugin {
  const { AliasNode, CommonTableExpressionNameNode, IdentifierNode, OperationNodeTransformer } = library
  const prefixed = new Map(tables.map(({ baseName, sqlName }) => [baseName, sqlName]))

  class Survey extends OperationNodeTransformer {
    readonly aliases = new Set<string>()
    readonly commonTables = new Set<string>()

    override transformNode<T extends OperationNode | undefined>(node: T): T {
      if (node && CommonTableExpressionNameNode.is(node)) this.commonTables.add(node.table.table.identifier.name)
      // An alias in the list of columns does not name a table.
      const isSource = this.nodeStack.at(-1)?.kind !== 'SelectionNode'
      if (node && isSource && AliasNode.is(node) && IdentifierNode.is(node.alias)) this.aliases.add(node.alias.name)
      return super.transformNode(node)
    }
  }

  function withPrefixes<Root extends OperationNode>(root: Root): Root {
    const survey = new Survey()
    survey.transformNode(root)
    class Prefixer extends OperationNodeTransformer {
      override transformReference(node: ReferenceNode): ReferenceNode {
        return survey.aliases.has(node.table?.table.identifier.name ?? '') ? node : super.transformReference(node)
      }

      override transformTable(node: TableNode): TableNode {
        const { name } = node.table.identifier
        const identifier = IdentifierNode.create((!survey.commonTables.has(name) && prefixed.get(name)) || name)
        return { ...node, table: { ...node.table, identifier } }
      }
    }
    return new Prefixer().transformNode(root)
  }

  return { transformQuery: ({ node }) => withPrefixes(node), transformResult: async ({ result }) => result }
}
