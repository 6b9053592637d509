// What the policies of world.ts mean, worked out on plain objects. It shares no code with the framework.

export function reference(world, userId) {
  const user = world.users.find(({ id }) => id === userId)
  const isAdmin = userId === world.users.length
  const isMine = (holder) => holder.user === userId || Boolean(user?.groups.includes(holder.group))
  const lineOf = (role) => [role, ...(role.parent < role.id ? lineOf(world.roles[role.parent - 1]) : [])]
  const rolesIn = (right) => (right.role ? lineOf(world.roles[Number(right.role.slice(1)) - 1]) : [])
  const permissionsIn = (right) => [
    right.permission,
    ...(right.set ? world.set : []),
    ...rolesIn(right).flatMap((role) => [...role.permissions, ...(role.hasSet ? world.set : [])]),
  ]
  const heldIn = (folderId) =>
    world.assignments
      .filter(({ holder, scope }) => isMine(holder) && (scope === null || scope === folderId))
      .map(({ right }) => right)
  const can = (permission, folderId) =>
    isAdmin || heldIn(folderId).some((right) => permissionsIn(right).includes(permission))
  const least = world.roles[1]
  const reaches = (role) => role === least || (role.rank !== null && least.rank !== null && role.rank >= least.rank)
  const isSenior = isAdmin || heldIn().flatMap(rolesIn).some(reaches)

  function withGrants(kind, row, action, byRule) {
    // A later grant of one action to one holder replaces the earlier.
    const own = world.grants.filter(({ on, holder }) => on[kind] === row.id && isMine(holder))
    const grants = [...new Map(own.map((grant) => [JSON.stringify([grant.holder, grant.action]), grant])).values()]
    const given = grants.some((grant) => grant.allows && (action === 'read' || grant.action === action))
    const denied = grants.some((grant) => !grant.allows && grant.action === action) && !can('grant.override')
    return Boolean(user) && (byRule || given) && !denied
  }

  const owns = (row) => row.ownerId === userId
  const folderOf = (doc) => world.folders[doc.folderId - 1]
  const readsFolder = (folder) => folder.open || withGrants('folder', folder, 'read', can('browse') || owns(folder))
  const readsDoc = (doc) =>
    (folderOf(doc).open && doc.locked) || withGrants('doc', doc, 'read', can('view', doc.folderId) || owns(doc))
  const docs = world.docs.filter((doc) => !doc.trashed && readsDoc(doc))
  const updatable = docs.filter((doc) => withGrants('doc', doc, 'update', isSenior || (owns(doc) && !doc.locked)))
  const notesOf = (some) => world.notes.filter(({ docId }) => some.some(({ id }) => id === docId))
  return {
    folders: world.folders.filter(readsFolder),
    docs,
    trash: can('doc.restore') ? world.docs.filter((doc) => doc.trashed && readsDoc(doc)) : [],
    updatable,
    deletable: docs.filter((doc) => withGrants('doc', doc, 'delete', can('edit', doc.folderId))),
    notes: notesOf(docs),
    updatableNotes: notesOf(updatable),
    bills: can('billing'),
    seesCost: (doc) => can('billing') || owns(doc),
  }
}
