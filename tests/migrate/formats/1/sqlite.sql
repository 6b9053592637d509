PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE IF NOT EXISTS "purlin_migrations" (
  "id" integer primary key autoincrement,
  "module" varchar(255) not null,
  "name" varchar(255) not null,
  "checksum" varchar(64) not null,
  "steps" text not null,
  "done" integer not null,
  "inside" json text,
  "applied_at" datetime not null
);
INSERT INTO purlin_migrations VALUES(1,'purlin','0001_tables','5787a424c59d2d5060dfcf16e68ae6217c1dcd2ad8c97deda27ab9e202f33f71','[{"columns":[{"name":"id","type":"integer"},{"max":64,"name":"token_hash","type":"text"},{"name":"data","type":"text"},{"name":"started_at","type":"instant"},{"name":"expires_at","type":"instant"}],"do":"createTable","foreignKeys":[],"increment":true,"indexes":[{"columns":["token_hash"],"unique":true},{"columns":["expires_at"],"unique":false}],"key":["id"],"model":"purlinSession","table":"purlin_sessions"},{"columns":[{"name":"id","type":"integer"},{"max":60,"name":"from_model","namesModel":true,"type":"text"},{"max":255,"name":"from_key","type":"text"},{"max":60,"name":"type","type":"text"},{"max":60,"name":"to_model","namesModel":true,"type":"text"},{"max":255,"name":"to_key","type":"text"},{"name":"position","type":"integer"},{"name":"comment","optional":true,"type":"text"}],"do":"createTable","foreignKeys":[],"increment":true,"indexes":[{"columns":["from_model","from_key","type","to_model","to_key"],"unique":true},{"columns":["to_model","to_key"],"unique":false}],"key":["id"],"model":"purlinLink","table":"purlin_links"},{"columns":[{"max":60,"name":"model","namesModel":true,"type":"text"},{"max":255,"name":"row_key","type":"text"},{"max":35,"name":"language","type":"text"},{"max":100,"name":"name","type":"text"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[{"columns":["model","name"],"unique":false}],"key":["model","row_key","language","name"],"model":"purlinTag","table":"purlin_tags"},{"columns":[{"max":60,"name":"model","namesModel":true,"type":"text"},{"max":255,"name":"row_key","type":"text"},{"max":100,"name":"name","type":"text"},{"name":"value","type":"text"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[],"key":["model","row_key","name"],"model":"purlinProperty","table":"purlin_properties"}]',4,NULL,'2026-12-20T08:18:49.066Z');
INSERT INTO purlin_migrations VALUES(2,'purlin','0002_submissions','7301f9ddab81a257cb6937cacaf09c4881cbf3ae5d7cadeddae5b1f8da0faa3b','[{"columns":[{"max":64,"name":"mark","type":"text"},{"name":"outcome","optional":true,"type":"json"},{"name":"sent_at","type":"instant"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[{"columns":["sent_at"],"unique":false}],"key":["mark"],"model":"purlinSubmission","table":"purlin_submissions"}]',1,NULL,'2026-12-20T08:18:49.086Z');
INSERT INTO purlin_migrations VALUES(3,'auth','0001_tables','e68bd0bfe00c7fa037e9c587200051b9c9f5eaef426b3537160e73ae389ffba3','[{"columns":[{"name":"id","type":"integer"},{"max":100,"name":"name","type":"text"},{"max":254,"name":"email","type":"text"},{"default":false,"name":"admin","type":"boolean"},{"default":false,"name":"disabled","type":"boolean"},{"max":255,"name":"password_hash","optional":true,"type":"text"}],"do":"createTable","foreignKeys":[],"increment":true,"indexes":[{"columns":["email"],"unique":true}],"key":["id"],"model":"user","table":"purlin_users"},{"columns":[{"name":"user_id","type":"integer"},{"max":100,"name":"name","type":"text"},{"default":"","max":100,"name":"scope","type":"text"}],"do":"createTable","foreignKeys":[{"columns":["user_id"],"onDelete":"cascade","to":"purlin_users"}],"increment":false,"indexes":[],"key":["user_id","name","scope"],"model":"userPermission","table":"purlin_user_permissions"},{"columns":[{"name":"id","type":"integer"},{"name":"user_id","type":"integer"},{"max":64,"name":"token_hash","type":"text"},{"name":"started_at","type":"instant"},{"name":"seen_at","type":"instant"}],"do":"createTable","foreignKeys":[{"columns":["user_id"],"onDelete":"cascade","to":"purlin_users"}],"increment":true,"indexes":[{"columns":["token_hash"],"unique":true},{"columns":["seen_at"],"unique":false}],"key":["id"],"model":"signIn","table":"purlin_sign_ins"}]',3,NULL,'2026-12-20T08:18:49.098Z');
INSERT INTO purlin_migrations VALUES(4,'','1_samples','8d8e47a512ceb7657d0b0fea0bfe8daf47835a0d1944998023248017e1ea0207','[{"columns":[{"name":"id","type":"integer"},{"name":"owner_id","type":"integer"},{"max":40,"name":"title","type":"text"},{"name":"body","type":"text"},{"name":"days","type":"json"},{"name":"count","type":"integer"},{"name":"big","type":"bigint"},{"name":"ratio","type":"float"},{"name":"price","precision":10,"scale":2,"type":"decimal"},{"name":"total","precision":19,"scale":2,"type":"decimal"},{"name":"paid","type":"boolean"},{"name":"day","type":"date"},{"name":"hour","type":"time"},{"name":"moment","type":"instant"},{"name":"extra","type":"json"},{"name":"blob","type":"bytes"}],"do":"createTable","foreignKeys":[{"columns":["owner_id"],"onDelete":"restrict","to":"purlin_users"}],"increment":true,"indexes":[],"key":["id"],"model":"sample","table":"sample"},{"columns":[{"name":"id","type":"uuid"},{"max":255,"name":"name","type":"text"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[{"columns":["name"],"unique":true}],"key":["id"],"model":"label","table":"label"},{"columns":[{"name":"sample_id","type":"integer"},{"name":"label_id","type":"uuid"}],"do":"createTable","foreignKeys":[{"columns":["sample_id"],"onDelete":"cascade","to":"sample"},{"columns":["label_id"],"onDelete":"cascade","to":"label"}],"increment":false,"indexes":[],"key":["sample_id","label_id"],"model":"sample_labels","table":"sample_labels"}]',3,NULL,'2026-12-20T08:18:49.113Z');
INSERT INTO purlin_migrations VALUES(5,'','2_first_label','549ef2852890547bf38a5f0290840c726384ec1aa984963438ecb6e985826b1d','[{"do":"data","title":"Add the first label"}]',1,NULL,'2026-12-20T08:18:49.128Z');
CREATE TABLE IF NOT EXISTS "purlin_sessions" (
  "id" integer primary key autoincrement,
  "token_hash" varchar(64) not null,
  "data" text not null,
  "started_at" datetime not null,
  "expires_at" datetime not null
);
CREATE TABLE IF NOT EXISTS "purlin_links" (
  "id" integer primary key autoincrement,
  "from_model" varchar(60) not null,
  "from_key" varchar(255) not null,
  "type" varchar(60) not null,
  "to_model" varchar(60) not null,
  "to_key" varchar(255) not null,
  "position" integer not null,
  "comment" text
);
CREATE TABLE IF NOT EXISTS "purlin_tags" (
  "model" varchar(60) not null,
  "row_key" varchar(255) not null,
  "language" varchar(35) not null,
  "name" varchar(100) not null,
  primary key ("model", "row_key", "language", "name")
);
INSERT INTO purlin_tags VALUES('sample','1','','urgent');
CREATE TABLE IF NOT EXISTS "purlin_properties" (
  "model" varchar(60) not null,
  "row_key" varchar(255) not null,
  "name" varchar(100) not null,
  "value" text not null,
  primary key ("model", "row_key", "name")
);
CREATE TABLE IF NOT EXISTS "purlin_submissions" (
  "mark" varchar(64) not null,
  "outcome" json text,
  "sent_at" datetime not null,
  primary key ("mark")
);
CREATE TABLE IF NOT EXISTS "purlin_users" (
  "id" integer primary key autoincrement,
  "name" varchar(100) not null,
  "email" varchar(254) not null,
  "admin" boolean not null default 0,
  "disabled" boolean not null default 0,
  "password_hash" varchar(255)
);
INSERT INTO purlin_users VALUES(1,'ann','ann@example.com',0,0,'$argon2id$v=19$m=19456,t=2,p=1$BPDlCFiAGiSbR1Z8BXcPew$468Dr5SAsjbfXsYrNp19Xmu+UszuZKwLRjKwWe6Hv/k');
CREATE TABLE IF NOT EXISTS "purlin_user_permissions" (
  "user_id" integer not null,
  "name" varchar(100) not null,
  "scope" varchar(100) not null default '',
  primary key ("user_id", "name", "scope"),
  foreign key ("user_id") references "purlin_users" ("id") on delete cascade
);
INSERT INTO purlin_user_permissions VALUES(1,'sample.read','');
CREATE TABLE IF NOT EXISTS "purlin_sign_ins" (
  "id" integer primary key autoincrement,
  "user_id" integer not null,
  "token_hash" varchar(64) not null,
  "started_at" datetime not null,
  "seen_at" datetime not null,
  foreign key ("user_id") references "purlin_users" ("id") on delete cascade
);
CREATE TABLE IF NOT EXISTS "sample" (
  "id" integer primary key autoincrement,
  "owner_id" integer not null,
  "title" varchar(40) not null,
  "body" text not null,
  "days" json text not null,
  "count" integer not null,
  "big" bigint not null,
  "ratio" real not null,
  "price" decimal(10, 2) not null,
  "total" text not null,
  "paid" boolean not null,
  "day" date not null,
  "hour" time not null,
  "moment" datetime not null,
  "extra" json text not null,
  "blob" blob not null,
  foreign key ("owner_id") references "purlin_users" ("id") on delete no action
);
INSERT INTO sample VALUES(1,1,'ship it 🚢','007','["mon","fri"]',-3,4611686018427387905,0.10000000000000000555,71.430000000000006821,'12345678901234567.89',0,'2025-03-01','09:30:00','2025-03-01T09:30:00.005Z','{"list":[1,"é"]}',X'00ff');
CREATE TABLE IF NOT EXISTS "label" (
  "id" varchar(36) not null,
  "name" varchar(255) not null,
  primary key ("id")
);
INSERT INTO label VALUES('00000000-0000-7000-8000-000000000001','first');
CREATE TABLE IF NOT EXISTS "sample_labels" (
  "sample_id" integer not null,
  "label_id" varchar(36) not null,
  primary key ("sample_id", "label_id"),
  foreign key ("sample_id") references "sample" ("id") on delete cascade,
  foreign key ("label_id") references "label" ("id") on delete cascade
);
INSERT INTO sample_labels VALUES(1,'00000000-0000-7000-8000-000000000001');
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('purlin_migrations',5);
INSERT INTO sqlite_sequence VALUES('purlin_users',1);
INSERT INTO sqlite_sequence VALUES('sample',1);
CREATE UNIQUE INDEX "purlin_migrations_module_name_0da36e_key" on "purlin_migrations" ("module", "name");
CREATE UNIQUE INDEX "purlin_sessions_token_hash_1e890f_key" on "purlin_sessions" ("token_hash");
CREATE INDEX "purlin_sessions_expires_at_de61f8_idx" on "purlin_sessions" ("expires_at");
CREATE UNIQUE INDEX "purlin_links_from_model_from_key_type_to_model_to_k_392897_key" on "purlin_links" ("from_model", "from_key", "type", "to_model", "to_key");
CREATE INDEX "purlin_links_to_model_to_key_29288e_idx" on "purlin_links" ("to_model", "to_key");
CREATE INDEX "purlin_tags_model_name_44bac1_idx" on "purlin_tags" ("model", "name");
CREATE INDEX "purlin_submissions_sent_at_2b560d_idx" on "purlin_submissions" ("sent_at");
CREATE UNIQUE INDEX "purlin_users_email_388545_key" on "purlin_users" ("email");
CREATE UNIQUE INDEX "purlin_sign_ins_token_hash_755ab7_key" on "purlin_sign_ins" ("token_hash");
CREATE INDEX "purlin_sign_ins_seen_at_23f785_idx" on "purlin_sign_ins" ("seen_at");
CREATE INDEX "purlin_sign_ins_user_id_7e8f13_idx" on "purlin_sign_ins" ("user_id");
CREATE INDEX "sample_owner_id_d0de48_idx" on "sample" ("owner_id");
CREATE UNIQUE INDEX "label_name_39b474_key" on "label" ("name");
CREATE INDEX "sample_labels_label_id_83e866_idx" on "sample_labels" ("label_id");
COMMIT;
