/** A schema with names, keys and types of every shape. */
export const SHOP = `
postgres: create type mood as enum ('sad', 'ok', 'happy');
create table "Customers" (
  "CustomerID" SERIAL,
  "Full Name" varchar(40) not null,
  "E-Mail" varchar(60) unique,
  "select" int default 7 not null,
  "2nd Phone" varchar(20) default 'it''s none',
  "constructor" varchar(10),
  "ReferredBy" int,
  foreign key ("ReferredBy") references "Customers" ("CustomerID") on delete set null
);
create table countries (code char(2) primary key, name varchar(30) not null);
create table "order" (
  id SERIAL,
  buyer_id int not null,
  payer_id int,
  country_code char(2),
  email varchar(60),
  foreign key (buyer_id) references "Customers" ("CustomerID"),
  foreign key (payer_id) references "Customers" ("CustomerID"),
  foreign key (country_code) references countries (code),
  foreign key (email) references "Customers" ("E-Mail")
);
create index order_search on "order" (country_code, email);
create table "Order Lines" (
  order_id int not null,
  "No" int not null,
  price decimal(8, 2) not null,
  quantity int not null,
  total decimal(10, 2) generated always as (price * quantity) stored,
  primary key (order_id, "No"),
  foreign key (order_id) references "order" (id) on delete cascade
);
create table shipments (
  id SERIAL,
  line_no int not null,
  order_no int not null,
  foreign key (order_no, line_no) references "Order Lines" (order_id, "No")
);
create table profiles (
  customer_id int primary key,
  bio text,
  foreign key (customer_id) references "Customers" ("CustomerID")
);
create table tags (id SERIAL, label varchar(20) not null);
create table customers_tags (
  customer_id int,
  tag_id int,
  foreign key (customer_id) references "Customers" ("CustomerID"),
  foreign key (tag_id) references tags (id)
);
create table follows (
  follower_id int not null,
  idol_id int not null,
  primary key (follower_id, idol_id),
  foreign key (follower_id) references "Customers" ("CustomerID"),
  foreign key (idol_id) references "Customers" ("CustomerID")
);
create table audit_log (said varchar(20), customer_id int, foreign key (customer_id) references "Customers" ("CustomerID"));
create table users (
  id SERIAL,
  postgres: mood mood default 'ok', odd int[],
  mysql: mood enum('sad', 'ok', 'happy') default 'ok', odd point,
  sqlite: mood text default 'ok', odd,
  luck int default (abs(-3) + 1)
);
sqlite,postgres: create unique index odd_index on tags (lower(label));
mysql: create unique index odd_index on tags (label(5));
create view order_totals as select order_id, count(*) as line_count, max(price) as dearest from "Order Lines" group by order_id;

insert into "Customers" ("Full Name", "E-Mail") values ('Ann', 'ann@example.com');
insert into "Customers" ("Full Name", "ReferredBy") values ('Bob', 1);
insert into countries values ('NO', 'Norway');
insert into "order" (buyer_id, payer_id, country_code) values (1, 2, 'NO'), (1, null, null);
insert into "Order Lines" (order_id, "No", price, quantity) values (1, 1, 9.5, 2), (1, 2, 0.1, 3), (2, 1, 4, 1);
insert into shipments (order_no, line_no) values (1, 2);
insert into profiles values (2, '');
insert into tags (label) values ('gold'), ('late');
insert into customers_tags values (1, 1), (2, 1);
insert into follows values (2, 1);
insert into audit_log values ('hello', 1), ('hello', 1), (null, null);
postgres: insert into users (mood, odd) values ('sad', '{1,2}'), ('happy', null);
mysql: insert into users (mood, odd) values ('sad', point(1, 2)), ('happy', null);
sqlite: insert into users (mood, odd) values ('sad', x'00'), ('happy', 'text');
`
