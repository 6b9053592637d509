export default async ({ children }) => <section>{children}</section>
