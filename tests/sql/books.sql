/* Statements for the library's reports; :none of this is a value. */

-- name: longer
-- Books above a length; it's the usual report.
select title, 'Größe: :pages; €' as "note: one"
from book
where page_count > :pages and page_count < :pages * 10 and title not in (:hidden)
order by title;

-- name: initials
select substr(title, 1, 1) as initial from book order by 1

-- name: initials (postgres)
select upper(title::char(1)) || $$;:x$$ as initial from book order by 1;

-- name: initials (MariaDB)
select concat(left(title, 1), '.') as initial from book order by 1;

-- name: add
-- A comment before an insert must not hide its key.
insert into :table (title, page_count) values (:title, :pages);
