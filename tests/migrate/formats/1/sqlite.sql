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
INSERT INTO purlin_migrations VALUES(1,'purlin','0001_tables','5787a424c59d2d5060dfcf16e68ae6217c1dcd2ad8c97deda27ab9e202f33f71','[{"columns":[{"name":"id","type":"integer"},{"max":64,"name":"token_hash","type":"text"},{"name":"data","type":"text"},{"name":"started_at","type":"instant"},{"name":"expires_at","type":"instant"}],"do":"createTable","foreignKeys":[],"increment":true,"indexes":[{"columns":["token_hash"],"unique":true},{"columns":["expires_at"],"unique":false}],"key":["id"],"model":"purlinSession","table":"purlin_sessions"},{"columns":[{"name":"id","type":"integer"},{"max":60,"name":"from_model","namesModel":true,"type":"text"},{"max":255,"name":"from_key","type":"text"},{"max":60,"name":"type","type":"text"},{"max":60,"name":"to_model","namesModel":true,"type":"text"},{"max":255,"name":"to_key","type":"text"},{"name":"position","type":"integer"},{"name":"comment","optional":true,"type":"text"}],"do":"createTable","foreignKeys":[],"increment":true,"indexes":[{"columns":["from_model","from_key","type","to_model","to_key"],"unique":true},{"columns":["to_model","to_key"],"unique":false}],"key":["id"],"model":"purlinLink","table":"purlin_links"},{"columns":[{"max":60,"name":"model","namesModel":true,"type":"text"},{"max":255,"name":"row_key","type":"text"},{"max":35,"name":"language","type":"text"},{"max":100,"name":"name","type":"text"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[{"columns":["model","name"],"unique":false}],"key":["model","row_key","language","name"],"model":"purlinTag","table":"purlin_tags"},{"columns":[{"max":60,"name":"model","namesModel":true,"type":"text"},{"max":255,"name":"row_key","type":"text"},{"max":100,"name":"name","type":"text"},{"name":"value","type":"text"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[],"key":["model","row_key","name"],"model":"purlinProperty","table":"purlin_properties"}]',4,NULL,'2027-01-31T12:00:00.000Z');
INSERT INTO purlin_migrations VALUES(2,'purlin','0002_submissions','7301f9ddab81a257cb6937cacaf09c4881cbf3ae5d7cadeddae5b1f8da0faa3b','[{"columns":[{"max":64,"name":"mark","type":"text"},{"name":"outcome","optional":true,"type":"json"},{"name":"sent_at","type":"instant"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[{"columns":["sent_at"],"unique":false}],"key":["mark"],"model":"purlinSubmission","table":"purlin_submissions"}]',1,NULL,'2027-01-31T12:00:00.000Z');
INSERT INTO purlin_migrations VALUES(3,'purlin','0003_uploads','f89b93b8f33b11dfcb046f70a387e513f38567f9e07eaa6db06c26e06e238b8d','[{"columns":[{"max":64,"name":"key","type":"text"},{"max":100,"name":"state","type":"text"},{"max":100,"name":"type","type":"text"},{"name":"size","type":"integer"},{"max":60,"name":"model","namesModel":true,"optional":true,"type":"text"},{"name":"row_key","optional":true,"type":"text"},{"name":"check_at","optional":true,"type":"instant"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[{"columns":["check_at"],"unique":false}],"key":["key"],"model":"purlinUpload","table":"purlin_uploads"},{"columns":[{"max":64,"name":"file","type":"text"},{"name":"position","type":"integer"},{"name":"bytes","type":"bytes"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[],"key":["file","position"],"model":"purlinFileChunk","table":"purlin_file_chunks"}]',2,NULL,'2027-01-31T12:00:00.000Z');
INSERT INTO purlin_migrations VALUES(4,'purlin','0004_work','cf3a47f633f2f224379eb3697958092c2f3d5705bb5eb44bf2a5207402248556','[{"columns":[{"max":100,"name":"name","type":"text"},{"max":255,"name":"rule","type":"text"},{"name":"fired_at","type":"instant"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[],"key":["name","rule"],"model":"purlinSchedule","table":"purlin_schedules"},{"columns":[{"max":120,"name":"owner","type":"text"},{"max":100,"name":"section","type":"text"},{"max":100,"name":"name","type":"text"},{"name":"value","type":"text"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[],"key":["owner","section","name"],"model":"purlinSetting","table":"purlin_settings"},{"columns":[{"max":40,"name":"language","type":"text"},{"max":32,"name":"message_id","type":"text"},{"name":"source","type":"text"},{"name":"wording","type":"text"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[],"key":["language","message_id"],"model":"purlinTranslation","table":"purlin_translations"}]',3,NULL,'2027-01-31T12:00:00.000Z');
INSERT INTO purlin_migrations VALUES(5,'purlin','0005_jobs','2c4c5b0be4fb1d02006dde6b80eee734ec8e794af13b0def79762e1d31d47890','[{"columns":[{"name":"id","type":"integer"},{"max":100,"name":"name","type":"text"},{"default":"","max":200,"name":"label","type":"text"},{"name":"payload","type":"json"},{"name":"actor_id","optional":true,"type":"integer"},{"max":100,"name":"site","optional":true,"type":"text"},{"default":"waiting","max":100,"name":"state","type":"text"},{"name":"due_at","type":"instant"},{"default":0,"name":"attempts","type":"integer"},{"max":64,"name":"lease","optional":true,"type":"text"},{"name":"error","optional":true,"type":"text"}],"do":"createTable","foreignKeys":[],"increment":true,"indexes":[{"columns":["state","due_at"],"unique":false}],"key":["id"],"model":"purlinJob","table":"purlin_jobs"}]',1,NULL,'2027-01-31T12:00:00.000Z');
INSERT INTO purlin_migrations VALUES(6,'purlin','0006_history_and_grants','620bec665d089281e50c982aac712a87bc5a2c0c09e1624e08f2f0d10dd09571','[{"columns":[{"name":"id","type":"integer"},{"max":60,"name":"model","namesModel":true,"type":"text"},{"max":255,"name":"row_key","type":"text"},{"max":100,"name":"action","type":"text"},{"name":"at","optional":true,"type":"instant"},{"name":"user_id","optional":true,"type":"integer"},{"name":"impersonator_id","optional":true,"type":"integer"},{"name":"changes","type":"text"}],"do":"createTable","foreignKeys":[],"increment":true,"indexes":[{"columns":["model","row_key"],"unique":false},{"columns":["model","at"],"unique":false}],"key":["id"],"model":"purlinChange","table":"purlin_history"},{"columns":[{"max":60,"name":"model","namesModel":true,"type":"text"},{"max":255,"name":"row_key","type":"text"},{"max":100,"name":"holder","type":"text"},{"name":"holder_id","type":"integer"},{"max":100,"name":"action","type":"text"},{"name":"allows","type":"boolean"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[{"columns":["holder","holder_id"],"unique":false}],"key":["model","row_key","holder","holder_id","action"],"model":"purlinGrant","table":"purlin_grants"}]',2,NULL,'2027-01-31T12:00:00.000Z');
INSERT INTO purlin_migrations VALUES(7,'auth','0001_tables','943c6fd5e1d60176631cb43941b681c0bfa66914884bb42f48c4b2b6f6997e4f','[{"columns":[{"name":"id","type":"integer"},{"max":100,"name":"name","type":"text"},{"max":254,"name":"email","type":"text"},{"max":50,"name":"username","optional":true,"type":"text"},{"default":false,"name":"admin","type":"boolean"},{"default":false,"name":"disabled","type":"boolean"},{"max":255,"name":"password_hash","optional":true,"type":"text"},{"max":35,"name":"language","optional":true,"type":"text"},{"max":64,"name":"time_zone","optional":true,"type":"text"}],"do":"createTable","foreignKeys":[],"increment":true,"indexes":[{"columns":["email"],"unique":true},{"columns":["username"],"unique":true}],"key":["id"],"model":"user","table":"purlin_users"},{"columns":[{"name":"id","type":"integer"},{"max":100,"name":"name","type":"text"}],"do":"createTable","foreignKeys":[],"increment":true,"indexes":[{"columns":["name"],"unique":true}],"key":["id"],"model":"userGroup","table":"purlin_groups"},{"columns":[{"name":"user_id","type":"integer"},{"name":"group_id","type":"integer"}],"do":"createTable","foreignKeys":[{"columns":["user_id"],"onDelete":"cascade","to":"purlin_users"},{"columns":["group_id"],"onDelete":"cascade","to":"purlin_groups"}],"increment":false,"indexes":[],"key":["user_id","group_id"],"model":"purlinMembership","table":"purlin_memberships"},{"columns":[{"name":"user_id","type":"integer"},{"max":60,"name":"application","type":"text"},{"max":100,"name":"kind","type":"text"},{"max":100,"name":"name","type":"text"},{"max":100,"name":"scope","type":"text"}],"do":"createTable","foreignKeys":[{"columns":["user_id"],"onDelete":"cascade","to":"purlin_users"}],"increment":false,"indexes":[{"columns":["name"],"unique":false}],"key":["user_id","application","kind","name","scope"],"model":"purlinUserAssignment","table":"purlin_user_assignments"},{"columns":[{"name":"group_id","type":"integer"},{"max":60,"name":"application","type":"text"},{"max":100,"name":"kind","type":"text"},{"max":100,"name":"name","type":"text"},{"max":100,"name":"scope","type":"text"}],"do":"createTable","foreignKeys":[{"columns":["group_id"],"onDelete":"cascade","to":"purlin_groups"}],"increment":false,"indexes":[],"key":["group_id","application","kind","name","scope"],"model":"purlinGroupAssignment","table":"purlin_group_assignments"},{"columns":[{"max":60,"name":"application","type":"text"},{"max":100,"name":"kind","type":"text"},{"max":95,"name":"name","type":"text"},{"max":100,"name":"label","type":"text"},{"name":"rank","optional":true,"type":"integer"},{"name":"includes","type":"json"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[],"key":["application","kind","name"],"model":"purlinRole","table":"purlin_roles"},{"columns":[{"name":"id","type":"integer"},{"name":"user_id","type":"integer"},{"max":64,"name":"token_hash","type":"text"},{"name":"started_at","type":"instant"},{"name":"seen_at","type":"instant"},{"default":true,"name":"remembered","type":"boolean"},{"max":64,"name":"ip","optional":true,"type":"text"},{"max":100,"name":"browser","optional":true,"type":"text"},{"default":"","max":60,"name":"application","type":"text"}],"do":"createTable","foreignKeys":[{"columns":["user_id"],"onDelete":"cascade","to":"purlin_users"}],"increment":true,"indexes":[{"columns":["token_hash"],"unique":true},{"columns":["seen_at"],"unique":false}],"key":["id"],"model":"signIn","table":"purlin_sign_ins"},{"columns":[{"name":"id","type":"integer"},{"name":"user_id","type":"integer"},{"max":100,"name":"name","type":"text"},{"max":64,"name":"token_hash","type":"text"},{"name":"scopes","type":"json"},{"name":"permissions","optional":true,"type":"json"},{"name":"created_at","type":"instant"},{"name":"expires_at","optional":true,"type":"instant"},{"name":"used_at","optional":true,"type":"instant"},{"default":"","max":60,"name":"application","type":"text"}],"do":"createTable","foreignKeys":[{"columns":["user_id"],"onDelete":"cascade","to":"purlin_users"}],"increment":true,"indexes":[{"columns":["token_hash"],"unique":true}],"key":["id"],"model":"apiToken","table":"purlin_api_tokens"},{"columns":[{"name":"id","type":"integer"},{"max":64,"name":"key_hash","type":"text"},{"max":254,"name":"email","optional":true,"type":"text"},{"name":"uses_left","type":"integer"},{"name":"expires_at","type":"instant"},{"name":"created_at","type":"instant"},{"name":"updated_at","type":"instant"},{"name":"created_by_id","optional":true,"type":"integer"},{"name":"updated_by_id","optional":true,"type":"integer"},{"default":"","max":60,"name":"application","type":"text"}],"do":"createTable","foreignKeys":[],"increment":true,"indexes":[{"columns":["key_hash"],"unique":true}],"key":["id"],"model":"userInvitation","table":"purlin_invitations"},{"columns":[{"name":"id","type":"integer"},{"name":"impersonator_id","type":"integer"},{"name":"user_id","type":"integer"},{"name":"sign_in_id","type":"integer"},{"name":"started_at","type":"instant"},{"name":"ended_at","type":"instant"},{"max":64,"name":"ip","type":"text"}],"do":"createTable","foreignKeys":[],"increment":true,"indexes":[{"columns":["user_id"],"unique":false}],"key":["id"],"model":"impersonation","table":"purlin_impersonations"},{"columns":[{"name":"id","type":"integer"},{"max":64,"name":"token_hash","type":"text"},{"max":100,"name":"purpose","type":"text"},{"max":254,"name":"email","type":"text"},{"name":"user_id","optional":true,"type":"integer"},{"name":"invitation_id","optional":true,"type":"integer"},{"name":"expires_at","type":"instant"}],"do":"createTable","foreignKeys":[{"columns":["user_id"],"onDelete":"cascade","to":"purlin_users"},{"columns":["invitation_id"],"onDelete":"cascade","to":"purlin_invitations"}],"increment":true,"indexes":[{"columns":["token_hash"],"unique":true},{"columns":["expires_at"],"unique":false}],"key":["id"],"model":"purlinMailedLink","table":"purlin_mailed_links"},{"columns":[{"name":"user_id","type":"integer"},{"name":"secret","type":"text"},{"name":"last_step","type":"integer"},{"name":"recovery_hashes","type":"json"}],"do":"createTable","foreignKeys":[{"columns":["user_id"],"onDelete":"cascade","to":"purlin_users"}],"increment":false,"indexes":[],"key":["user_id"],"model":"purlinSecondFactor","table":"purlin_second_factors"},{"columns":[{"max":60,"name":"source","type":"text"},{"max":600,"name":"subject","type":"text"},{"name":"user_id","type":"integer"}],"do":"createTable","foreignKeys":[{"columns":["user_id"],"onDelete":"cascade","to":"purlin_users"}],"increment":false,"indexes":[],"key":["source","subject"],"model":"purlinIdentity","table":"purlin_identities"}]',13,NULL,'2027-01-31T12:00:00.000Z');
INSERT INTO purlin_migrations VALUES(8,'content','0001_pages','976c34cb2c69746e7c68303a2fbff92a6e76a213822ea24bd627e77685fc65e2','[{"columns":[{"name":"id","type":"integer"},{"max":200,"name":"title","type":"text"},{"max":200,"name":"path","type":"text"},{"max":35,"name":"language","type":"text"},{"max":300,"name":"summary","optional":true,"type":"text"},{"name":"body","type":"text"},{"default":"markdown","max":100,"name":"format","type":"text"},{"default":"draft","max":100,"name":"status","type":"text"},{"name":"created_at","type":"instant"},{"name":"updated_at","type":"instant"},{"name":"created_by_id","optional":true,"type":"integer"},{"name":"updated_by_id","optional":true,"type":"integer"}],"do":"createTable","foreignKeys":[],"increment":true,"indexes":[{"columns":["path","language","status"],"unique":true}],"key":["id"],"model":"contentPage","table":"content_page"}]',1,NULL,'2027-01-31T12:00:00.000Z');
INSERT INTO purlin_migrations VALUES(9,'','1_samples','8d8e47a512ceb7657d0b0fea0bfe8daf47835a0d1944998023248017e1ea0207','[{"columns":[{"name":"id","type":"integer"},{"name":"owner_id","type":"integer"},{"max":40,"name":"title","type":"text"},{"name":"body","type":"text"},{"name":"days","type":"json"},{"name":"count","type":"integer"},{"name":"big","type":"bigint"},{"name":"ratio","type":"float"},{"name":"price","precision":10,"scale":2,"type":"decimal"},{"name":"total","precision":19,"scale":2,"type":"decimal"},{"name":"paid","type":"boolean"},{"name":"day","type":"date"},{"name":"hour","type":"time"},{"name":"moment","type":"instant"},{"name":"extra","type":"json"},{"name":"blob","type":"bytes"}],"do":"createTable","foreignKeys":[{"columns":["owner_id"],"onDelete":"restrict","to":"purlin_users"}],"increment":true,"indexes":[],"key":["id"],"model":"sample","table":"sample"},{"columns":[{"name":"id","type":"uuid"},{"max":255,"name":"name","type":"text"}],"do":"createTable","foreignKeys":[],"increment":false,"indexes":[{"columns":["name"],"unique":true}],"key":["id"],"model":"label","table":"label"},{"columns":[{"name":"sample_id","type":"integer"},{"name":"label_id","type":"uuid"}],"do":"createTable","foreignKeys":[{"columns":["sample_id"],"onDelete":"cascade","to":"sample"},{"columns":["label_id"],"onDelete":"cascade","to":"label"}],"increment":false,"indexes":[],"key":["sample_id","label_id"],"model":"sample_labels","table":"sample_labels"}]',3,NULL,'2027-01-31T12:00:00.000Z');
INSERT INTO purlin_migrations VALUES(10,'','2_first_label','549ef2852890547bf38a5f0290840c726384ec1aa984963438ecb6e985826b1d','[{"do":"data","title":"Add the first label"}]',1,NULL,'2027-01-31T12:00:00.000Z');
INSERT INTO purlin_migrations VALUES(11,'','3_memos','9374ce759a49afa3d62e67f995a3610ae78981b5de1f40554e2c2a6914467545','[{"columns":[{"name":"id","type":"integer"},{"name":"title","type":"json"},{"name":"cost","precision":10,"scale":2,"type":"decimal"},{"name":"scan","optional":true,"type":"json"},{"name":"created_at","type":"instant"},{"name":"updated_at","type":"instant"},{"name":"created_by_id","optional":true,"type":"integer"},{"name":"updated_by_id","optional":true,"type":"integer"},{"default":1,"name":"version","type":"integer"},{"name":"deleted_at","optional":true,"type":"instant"}],"do":"createTable","foreignKeys":[],"increment":true,"indexes":[],"key":["id"],"model":"memo","table":"memo"}]',1,NULL,'2027-01-31T12:00:00.000Z');
CREATE TABLE IF NOT EXISTS "purlin_sessions" (
  "id" integer primary key autoincrement,
  "token_hash" varchar(64) not null,
  "data" text not null,
  "started_at" datetime not null,
  "expires_at" datetime not null
);
INSERT INTO purlin_sessions VALUES(1,'f7650d82efd55491a1194287b0e8f2509f4d8a7ce4902134af10ba359d85ed61','{"kept":{"é":1}}','2027-01-31T12:00:00.000Z','2027-02-01T12:00:00.000Z');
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
INSERT INTO purlin_links VALUES(1,'sample','1','about','memo','1',0,'Left');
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
INSERT INTO purlin_properties VALUES('sample','1','drawers','3');
INSERT INTO purlin_properties VALUES('sample','1','finish','"oak"');
CREATE TABLE IF NOT EXISTS "purlin_submissions" (
  "mark" varchar(64) not null,
  "outcome" json text,
  "sent_at" datetime not null,
  primary key ("mark")
);
INSERT INTO purlin_submissions VALUES('sjFORofs0v6HGp4RDUZVEWaI89zhEuByvmH8Md0HbdU','{}','2027-01-31T12:00:00.000Z');
CREATE TABLE IF NOT EXISTS "purlin_uploads" (
  "key" varchar(64) not null,
  "state" varchar(100) not null,
  "type" varchar(100) not null,
  "size" integer not null,
  "model" varchar(60),
  "row_key" text,
  "check_at" datetime,
  primary key ("key")
);
INSERT INTO purlin_uploads VALUES('331fb617e6615e8582f4d373771210fa','stored','text/plain',11,'memo','1','2027-02-07T12:00:00.000Z');
CREATE TABLE IF NOT EXISTS "purlin_file_chunks" (
  "file" varchar(64) not null,
  "position" integer not null,
  "bytes" blob not null,
  primary key ("file", "position")
);
INSERT INTO purlin_file_chunks VALUES('331fb617e6615e8582f4d373771210fa',0,X'5363616e6e656420e29c93');
CREATE TABLE IF NOT EXISTS "purlin_schedules" (
  "name" varchar(100) not null,
  "rule" varchar(255) not null,
  "fired_at" datetime not null,
  primary key ("name", "rule")
);
CREATE TABLE IF NOT EXISTS "purlin_settings" (
  "owner" varchar(120) not null,
  "section" varchar(100) not null,
  "name" varchar(100) not null,
  "value" text not null,
  primary key ("owner", "section", "name")
);
INSERT INTO purlin_settings VALUES('','shop','since','"1902-05-01"');
INSERT INTO purlin_settings VALUES('','shop','key','sealed:xJQZi_VUBOHBxXzTq9RCl41hjl4HrM1WRi8qM-e2nGU-');
INSERT INTO purlin_settings VALUES('','purlin.translations','revision','pvPCZIGkDIUReA47');
CREATE TABLE IF NOT EXISTS "purlin_translations" (
  "language" varchar(40) not null,
  "message_id" varchar(32) not null,
  "source" text not null,
  "wording" text not null,
  primary key ("language", "message_id")
);
INSERT INTO purlin_translations VALUES('de','1509f561f2416598629b886ad7d3c05a','Save','"Sichern"');
CREATE TABLE IF NOT EXISTS "purlin_jobs" (
  "id" integer primary key autoincrement,
  "name" varchar(100) not null,
  "label" varchar(200) not null default '',
  "payload" json text not null,
  "actor_id" integer,
  "site" varchar(100),
  "state" varchar(100) not null default 'waiting',
  "due_at" datetime not null,
  "attempts" integer not null default 0,
  "lease" varchar(64),
  "error" text
);
INSERT INTO purlin_jobs VALUES(1,'remind','at: "2025-03-01T09:30:00.005Z"','{"at":"2025-03-01T09:30:00.005Z","pin":{"sealed":"OWkn4qpb1IugIyWGR599-sSiIMOr0oaHQP6xbisYBiV17w"}}',1,NULL,'waiting','2027-01-31T12:10:00.000Z',0,NULL,NULL);
INSERT INTO purlin_jobs VALUES(2,'purlin.mail','to: ["ann@example.com"], subject: "Grüße", files: [{"name":"a.txt","content":"QXR0YWNoZWQ="}]','{"to":["ann@example.com"],"subject":"Grüße","letter":{"sealed":"iFu4N7fSD-lMPhEjSm2NHiJpyFsjx2LhYqKUxrwCFjQ8pVep_7094uaHElG8y4eyuE9hYh7boZA4JfG0D88s3u2ycNFY8HgdIsrgEMrBBTKUk8Jt1SmyP5DWfTZCT3u1x78Cxcisqw3lGyG34PYuKefrFPUDMCkXNbOsHgnD3PmyfjN6au4lgqn0RoUzZsQYYAdpaX3IfAZsg1Eitlmq9jGCVHtbQALTv8a98QkZ_gIubOmQSNjkzcNU-bPDDnVnpzmcTcX5hMQKN1pZ28VfRnVkrH2x4kso5zs0nAK5Yy0vFCfLf3padpN6B54um2JwGKJQvPBoOQDZTqTLGtkl8lCHJXqVswlwpgH9_0maC3zfbp0pAfZpocfxfFhv0Lg02rfpIMpLcCakJJrcWzJ_qJaKpOCNzPlaBMq_bjF0Kf0c8oT2UMq5s7AyXR8AgMUFxjDL-e3YhwrgFCJNmn9SZhepu2meuRrAk5r7nVhLX19Tvk3LGHByWJGdFHT_pTQFpOiCmmIPMzX1tHOHyr_dEHUE_v_1i7csEzL69W3rumfQmg6mFrucnCwGvrZVBYOZOzEuLltvd-4lFr4ea_Y4Ds2PVsxcO3LeXK2AI4w5LpMMPuX1u75SqOdl6-AO4M9xkfE1i0W32JKLqSue2g2Jvm17700"},"files":[{"name":"a.txt","content":"QXR0YWNoZWQ="}]}',NULL,NULL,'waiting','2027-01-31T12:10:00.000Z',0,NULL,NULL);
INSERT INTO purlin_jobs VALUES(3,'purlin.mail','to: ["bob@example.com"], subject: "Two-factor codes · localhost"','{"to":["bob@example.com"],"subject":"Two-factor codes · localhost","letter":{"sealed":"Xm8scLibQXDfEBb_rmnEHnigIaZN7ijY7tOy1Jo65chzXPcqRq5WvRe5D0fEOGZnuSJUNWW12-XHm-9WmoUv4rvjgWt_46LpMaDpP26nx3ys-ZP33CmtwTdO_njirB14WSmFK-Dy7Ka-y6cYXH174ngjtoxK1yY59NiHwHNp7eQ7l6bcU8Dl862ohDytL-T4IU59CSzgHTzn0aRTNDFZTmQUDwm1FebHkpMQAh-5G6xRZrZfUCPZ10dSGcEwpfreyk_SkNnj5OmH9mTqdG5VeVxGwk9BUA_KirESMBJbB6qeQ6S_9VuoUOBrNknG3hiFG4z5HcYvrcLZxjx_A18_WVCOaZYLZ0xgF0f75S-RisWNctzi6Qj9eoJP0e6Hxwq0se5E_hgxF0W72lc6tfCNdLciRrjNTjsVeLCbjHmoMFj9PmnC0xcFKTLurA9s97t_eKTKrUySmuC4_iEHEyWPqbsL1lpgiOl0BvbNJdDiIt4juZ-zeIFMPmeag5m6FgR172Ac140XFvokkm4EJTATsjYNHFmA7sToG5p2syb3tq7g8jwidT4-YnXRN31dnyrBf5cqlKIjCviO4bUVDCzDTjMXtuOu0B8YtIathHFfpJGaQ_F7TwJ8n9Y6fyVDQTo2njD0wjjSSr0-nA_5e6O-rg_zOL4vPFDJ3dMaCbOz0l-C_kd8qcVcKEPkSeNz9kl8OzU_1eVgGhWPehB_fqzFr8gyIhK_L-rqskD8ud2wIK9LyFx19UPZc-rLoCKGFfEv9nDYFQJZUpyan_3dYnxY9r-MYs0L1z6wXkn2TYeXhYi_vZkOynrW-95H4XmOVX2wdxqCxUi7L2O1viHjCEjaCoX2uSZldOoE9IKA5R9WIzZxuPfDYHru_y29JXDv35BWB5Zr-dX8-wHkFCykwFCwq7HdNKlLEJlom5wsEwwTI8Iwn86lDoiV_jal3gbXgmsGsjya6rCBsTGKSlB3SpLzLCCLRdqmePi3_iyJM4P9oZ_Vb2uUxJLVVSW4oIlU0bIU1dKgN4JiYvbdxu0iJNxpE8Dt1DHz-rOeo0VWaZKfwTOOX969JEF06PE9LsELBvZbr93yLnueNg"},"files":null}',NULL,NULL,'waiting','2027-01-31T12:00:00.000Z',0,NULL,NULL);
CREATE TABLE IF NOT EXISTS "purlin_history" (
  "id" integer primary key autoincrement,
  "model" varchar(60) not null,
  "row_key" varchar(255) not null,
  "action" varchar(100) not null,
  "at" datetime,
  "user_id" integer,
  "impersonator_id" integer,
  "changes" text not null
);
INSERT INTO purlin_history VALUES(1,'contentPage','1','create','2027-01-31T12:00:00.000Z',NULL,NULL,'{"id":[null,1],"title":[null,"Über uns"],"path":[null,"über-uns"],"language":[null,"en"],"body":[null,"*Since* 1902"],"format":[null,"markdown"],"status":[null,"published"],"created_at":[null,"2027-01-31T12:00:00.000Z"],"updated_at":[null,"2027-01-31T12:00:00.000Z"]}');
INSERT INTO purlin_history VALUES(2,'memo','1','create','2027-01-31T12:00:00.000Z',NULL,NULL,'{"id":[null,1],"title":[null,{"de":"Lampe","en":"Lamp"}],"cost":[null,"1.50"],"scan":[null,{"id":"331fb617e6615e8582f4d373771210fa","name":"größe.txt","type":"text/plain","size":11}],"created_at":[null,"2027-01-31T12:00:00.000Z"],"updated_at":[null,"2027-01-31T12:00:00.000Z"],"version":[null,1]}');
INSERT INTO purlin_history VALUES(3,'memo','1','update','2027-01-31T12:00:00.000Z',NULL,NULL,'{"cost":["1.50","2.00"],"version":[1,2]}');
INSERT INTO purlin_history VALUES(4,'memo','2','create','2027-01-31T12:00:00.000Z',NULL,NULL,'{"id":[null,2],"title":[null,{"en":"Gone"}],"cost":[null,"0.00"],"created_at":[null,"2027-01-31T12:00:00.000Z"],"updated_at":[null,"2027-01-31T12:00:00.000Z"],"version":[null,1]}');
INSERT INTO purlin_history VALUES(5,'memo','2','delete','2027-01-31T12:00:00.000Z',NULL,NULL,'{"version":[1,2],"deleted_at":[null,"2027-01-31T12:00:00.000Z"]}');
CREATE TABLE IF NOT EXISTS "purlin_grants" (
  "model" varchar(60) not null,
  "row_key" varchar(255) not null,
  "holder" varchar(100) not null,
  "holder_id" integer not null,
  "action" varchar(100) not null,
  "allows" boolean not null,
  primary key ("model", "row_key", "holder", "holder_id", "action")
);
INSERT INTO purlin_grants VALUES('memo','1','user',2,'read',1);
CREATE TABLE IF NOT EXISTS "purlin_users" (
  "id" integer primary key autoincrement,
  "name" varchar(100) not null,
  "email" varchar(254) not null,
  "username" varchar(50),
  "admin" boolean not null default 0,
  "disabled" boolean not null default 0,
  "password_hash" varchar(255),
  "language" varchar(35),
  "time_zone" varchar(64)
);
INSERT INTO purlin_users VALUES(1,'ann','ann@example.com',NULL,0,0,'$argon2id$v=19$m=19456,t=2,p=1$tGTRyO5xrjhyzQu76Q6aOw$eo3J9MoETMCNvT8D7DYouwROL8Tvhxycu4ojeK4ZrKw',NULL,NULL);
INSERT INTO purlin_users VALUES(2,'bob','bob@example.com',NULL,0,0,'$argon2id$v=19$m=19456,t=2,p=1$MI+3CSuqX85BB8hKVD5V3w$fmQxZnzlQMQ9kyrybIagfykGIHBMw2vGeDn9c3DtDQ4',NULL,NULL);
CREATE TABLE IF NOT EXISTS "purlin_groups" (
  "id" integer primary key autoincrement,
  "name" varchar(100) not null
);
INSERT INTO purlin_groups VALUES(1,'Editors');
CREATE TABLE IF NOT EXISTS "purlin_memberships" (
  "user_id" integer not null,
  "group_id" integer not null,
  primary key ("user_id", "group_id"),
  foreign key ("user_id") references "purlin_users" ("id") on delete cascade,
  foreign key ("group_id") references "purlin_groups" ("id") on delete cascade
);
INSERT INTO purlin_memberships VALUES(1,1);
CREATE TABLE IF NOT EXISTS "purlin_user_assignments" (
  "user_id" integer not null,
  "application" varchar(60) not null,
  "kind" varchar(100) not null,
  "name" varchar(100) not null,
  "scope" varchar(100) not null,
  primary key ("user_id", "application", "kind", "name", "scope"),
  foreign key ("user_id") references "purlin_users" ("id") on delete cascade
);
INSERT INTO purlin_user_assignments VALUES(1,'','permission','sample.read','');
CREATE TABLE IF NOT EXISTS "purlin_group_assignments" (
  "group_id" integer not null,
  "application" varchar(60) not null,
  "kind" varchar(100) not null,
  "name" varchar(100) not null,
  "scope" varchar(100) not null,
  primary key ("group_id", "application", "kind", "name", "scope"),
  foreign key ("group_id") references "purlin_groups" ("id") on delete cascade
);
INSERT INTO purlin_group_assignments VALUES(1,'','role','editor','');
CREATE TABLE IF NOT EXISTS "purlin_roles" (
  "application" varchar(60) not null,
  "kind" varchar(100) not null,
  "name" varchar(95) not null,
  "label" varchar(100) not null,
  "rank" integer,
  "includes" json text not null,
  primary key ("application", "kind", "name")
);
INSERT INTO purlin_roles VALUES('','role','editor','Editor',NULL,'[{"kind":"permission","name":"memo.update"}]');
CREATE TABLE IF NOT EXISTS "purlin_sign_ins" (
  "id" integer primary key autoincrement,
  "user_id" integer not null,
  "token_hash" varchar(64) not null,
  "started_at" datetime not null,
  "seen_at" datetime not null,
  "remembered" boolean not null default 1,
  "ip" varchar(64),
  "browser" varchar(100),
  "application" varchar(60) not null default '',
  foreign key ("user_id") references "purlin_users" ("id") on delete cascade
);
INSERT INTO purlin_sign_ins VALUES(1,1,'f6160a8d25b0d8fa63fae9b18d8af327627313c13ffeb7f748e54c2a5b477e2e','2027-01-31T12:00:00.000Z','2027-01-31T12:00:00.000Z',0,'127.0.0.1',NULL,'');
INSERT INTO purlin_sign_ins VALUES(2,2,'5f6d818ca2d5e87a47de56c36fafecb4db31239611aba500ac72cf2a1c748643','2027-01-31T12:00:00.000Z','2027-01-31T12:00:00.000Z',0,'127.0.0.1',NULL,'');
CREATE TABLE IF NOT EXISTS "purlin_api_tokens" (
  "id" integer primary key autoincrement,
  "user_id" integer not null,
  "name" varchar(100) not null,
  "token_hash" varchar(64) not null,
  "scopes" json text not null,
  "permissions" json text,
  "created_at" datetime not null,
  "expires_at" datetime,
  "used_at" datetime,
  "application" varchar(60) not null default '',
  foreign key ("user_id") references "purlin_users" ("id") on delete cascade
);
INSERT INTO purlin_api_tokens VALUES(1,1,'Backup','7a76a6ef7d7c50320cc520f4b7ec4c92e55f742078d1f2d4737a1169681e5498','["read"]',NULL,'2027-01-31T12:00:00.000Z',NULL,NULL,'');
CREATE TABLE IF NOT EXISTS "purlin_invitations" (
  "id" integer primary key autoincrement,
  "key_hash" varchar(64) not null,
  "email" varchar(254),
  "uses_left" integer not null,
  "expires_at" datetime not null,
  "created_at" datetime not null,
  "updated_at" datetime not null,
  "created_by_id" integer,
  "updated_by_id" integer,
  "application" varchar(60) not null default ''
);
CREATE TABLE IF NOT EXISTS "purlin_impersonations" (
  "id" integer primary key autoincrement,
  "impersonator_id" integer not null,
  "user_id" integer not null,
  "sign_in_id" integer not null,
  "started_at" datetime not null,
  "ended_at" datetime not null,
  "ip" varchar(64) not null
);
CREATE TABLE IF NOT EXISTS "purlin_mailed_links" (
  "id" integer primary key autoincrement,
  "token_hash" varchar(64) not null,
  "purpose" varchar(100) not null,
  "email" varchar(254) not null,
  "user_id" integer,
  "invitation_id" integer,
  "expires_at" datetime not null,
  foreign key ("user_id") references "purlin_users" ("id") on delete cascade,
  foreign key ("invitation_id") references "purlin_invitations" ("id") on delete cascade
);
CREATE TABLE IF NOT EXISTS "purlin_second_factors" (
  "user_id" integer not null,
  "secret" text not null,
  "last_step" integer not null,
  "recovery_hashes" json text not null,
  primary key ("user_id"),
  foreign key ("user_id") references "purlin_users" ("id") on delete cascade
);
INSERT INTO purlin_second_factors VALUES(2,'loCv69-Y4hkyyuk6PrsLts85EK0q_VFKTWKKU8G5GsA-FROZw_YtCjx3c6PAOD5nNL2L7W0EWZy2Fd44',60046560,'["7e80860623d73c9978a0945ec27eead62bb4a70a3f1b87473efeb74cff4aac6f","233a7d67c5e1b2c8b8afc3bc12026364ec5188bb2b0b10ed232133cd815c7893","1e6cf0104524d8c584e3c076381197fea2ac89bab003d64759675cf7e469b039","9b9405bd8d4fd3e91cdc3c3b786f2cf5b796b90f8bfb5b094af4e4f740d8b618","d8062d690c6ad6ef3b5ce8753bf96e34c1a9903997fb551b7f202893944ebda7","403f3f5ec04a70b13101edae0c3bad107c0a7d25c84fbc6f6bd26220bbcacbb5","dfd94373e2b64bd19ce92a6feba7d134b4f2c422894ff3c291811064786b06c7","9cf5179b9fec485f7e1c6eb182c9f677a76fa3d97b8f10c856bb27524d482b35","f38e559ab13cb88be7b260a134df3cfc777aca2a00f8c2aec40c6ca6824573d8","b9a486aea6b050a2670faeaca560ea02ff68bd412dccdd60d8d3c12eeff22114"]');
CREATE TABLE IF NOT EXISTS "purlin_identities" (
  "source" varchar(60) not null,
  "subject" varchar(600) not null,
  "user_id" integer not null,
  primary key ("source", "subject"),
  foreign key ("user_id") references "purlin_users" ("id") on delete cascade
);
CREATE TABLE IF NOT EXISTS "content_page" (
  "id" integer primary key autoincrement,
  "title" varchar(200) not null,
  "path" varchar(200) not null,
  "language" varchar(35) not null,
  "summary" varchar(300),
  "body" text not null,
  "format" varchar(100) not null default 'markdown',
  "status" varchar(100) not null default 'draft',
  "created_at" datetime not null,
  "updated_at" datetime not null,
  "created_by_id" integer,
  "updated_by_id" integer
);
INSERT INTO content_page VALUES(1,'Über uns','über-uns','en',NULL,'*Since* 1902','markdown','published','2027-01-31T12:00:00.000Z','2027-01-31T12:00:00.000Z',NULL,NULL);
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
CREATE TABLE IF NOT EXISTS "memo" (
  "id" integer primary key autoincrement,
  "title" json text not null,
  "cost" decimal(10, 2) not null,
  "scan" json text,
  "created_at" datetime not null,
  "updated_at" datetime not null,
  "created_by_id" integer,
  "updated_by_id" integer,
  "version" integer not null default 1,
  "deleted_at" datetime
);
INSERT INTO memo VALUES(1,'{"de":"Lampe","en":"Lamp"}',2,'{"id":"331fb617e6615e8582f4d373771210fa","name":"größe.txt","type":"text/plain","size":11}','2027-01-31T12:00:00.000Z','2027-01-31T12:00:00.000Z',NULL,NULL,2,NULL);
INSERT INTO memo VALUES(2,'{"en":"Gone"}',0,NULL,'2027-01-31T12:00:00.000Z','2027-01-31T12:00:00.000Z',NULL,NULL,2,'2027-01-31T12:00:00.000Z');
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('purlin_migrations',11);
INSERT INTO sqlite_sequence VALUES('purlin_users',2);
INSERT INTO sqlite_sequence VALUES('sample',1);
INSERT INTO sqlite_sequence VALUES('content_page',1);
INSERT INTO sqlite_sequence VALUES('purlin_history',5);
INSERT INTO sqlite_sequence VALUES('memo',2);
INSERT INTO sqlite_sequence VALUES('purlin_links',1);
INSERT INTO sqlite_sequence VALUES('purlin_groups',1);
INSERT INTO sqlite_sequence VALUES('purlin_jobs',3);
INSERT INTO sqlite_sequence VALUES('purlin_sign_ins',2);
INSERT INTO sqlite_sequence VALUES('purlin_sessions',1);
INSERT INTO sqlite_sequence VALUES('purlin_api_tokens',1);
CREATE UNIQUE INDEX "purlin_migrations_module_name_0da36e_key" on "purlin_migrations" ("module", "name");
CREATE UNIQUE INDEX "purlin_sessions_token_hash_1e890f_key" on "purlin_sessions" ("token_hash");
CREATE INDEX "purlin_sessions_expires_at_de61f8_idx" on "purlin_sessions" ("expires_at");
CREATE UNIQUE INDEX "purlin_links_from_model_from_key_type_to_model_to_k_392897_key" on "purlin_links" ("from_model", "from_key", "type", "to_model", "to_key");
CREATE INDEX "purlin_links_to_model_to_key_29288e_idx" on "purlin_links" ("to_model", "to_key");
CREATE INDEX "purlin_tags_model_name_44bac1_idx" on "purlin_tags" ("model", "name");
CREATE INDEX "purlin_submissions_sent_at_2b560d_idx" on "purlin_submissions" ("sent_at");
CREATE INDEX "purlin_uploads_check_at_85e818_idx" on "purlin_uploads" ("check_at");
CREATE INDEX "purlin_jobs_state_due_at_d029e7_idx" on "purlin_jobs" ("state", "due_at");
CREATE INDEX "purlin_history_model_row_key_19f2d1_idx" on "purlin_history" ("model", "row_key");
CREATE INDEX "purlin_history_model_at_4ce319_idx" on "purlin_history" ("model", "at");
CREATE INDEX "purlin_grants_holder_holder_id_1ac9d9_idx" on "purlin_grants" ("holder", "holder_id");
CREATE UNIQUE INDEX "purlin_users_email_388545_key" on "purlin_users" ("email");
CREATE UNIQUE INDEX "purlin_users_username_c65ca4_key" on "purlin_users" ("username");
CREATE UNIQUE INDEX "purlin_groups_name_62b34b_key" on "purlin_groups" ("name");
CREATE INDEX "purlin_memberships_group_id_e00ce0_idx" on "purlin_memberships" ("group_id");
CREATE INDEX "purlin_user_assignments_name_67d471_idx" on "purlin_user_assignments" ("name");
CREATE UNIQUE INDEX "purlin_sign_ins_token_hash_755ab7_key" on "purlin_sign_ins" ("token_hash");
CREATE INDEX "purlin_sign_ins_seen_at_23f785_idx" on "purlin_sign_ins" ("seen_at");
CREATE INDEX "purlin_sign_ins_user_id_7e8f13_idx" on "purlin_sign_ins" ("user_id");
CREATE UNIQUE INDEX "purlin_api_tokens_token_hash_a71c28_key" on "purlin_api_tokens" ("token_hash");
CREATE INDEX "purlin_api_tokens_user_id_120da7_idx" on "purlin_api_tokens" ("user_id");
CREATE UNIQUE INDEX "purlin_invitations_key_hash_110d20_key" on "purlin_invitations" ("key_hash");
CREATE INDEX "purlin_impersonations_user_id_849bf7_idx" on "purlin_impersonations" ("user_id");
CREATE UNIQUE INDEX "purlin_mailed_links_token_hash_da56bb_key" on "purlin_mailed_links" ("token_hash");
CREATE INDEX "purlin_mailed_links_expires_at_6c8f71_idx" on "purlin_mailed_links" ("expires_at");
CREATE INDEX "purlin_mailed_links_user_id_18632f_idx" on "purlin_mailed_links" ("user_id");
CREATE INDEX "purlin_mailed_links_invitation_id_ab6f46_idx" on "purlin_mailed_links" ("invitation_id");
CREATE INDEX "purlin_identities_user_id_26c987_idx" on "purlin_identities" ("user_id");
CREATE UNIQUE INDEX "content_page_path_language_status_8ee74b_key" on "content_page" ("path", "language", "status");
CREATE INDEX "sample_owner_id_d0de48_idx" on "sample" ("owner_id");
CREATE UNIQUE INDEX "label_name_39b474_key" on "label" ("name");
CREATE INDEX "sample_labels_label_id_83e866_idx" on "sample_labels" ("label_id");
COMMIT;
