SET foreign_key_checks = 0;
CREATE TABLE `content_page` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `title` varchar(200) NOT NULL,
  `path` varchar(200) NOT NULL,
  `language` varchar(35) NOT NULL,
  `summary` varchar(300) DEFAULT NULL,
  `body` longtext NOT NULL,
  `format` varchar(100) NOT NULL DEFAULT 'markdown',
  `status` varchar(100) NOT NULL DEFAULT 'draft',
  `created_at` datetime(3) NOT NULL,
  `updated_at` datetime(3) NOT NULL,
  `created_by_id` bigint(20) DEFAULT NULL,
  `updated_by_id` bigint(20) DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `content_page_path_language_status_8ee74b_key` (`path`,`language`,`status`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `content_page` VALUES
(1,'Über uns','über-uns','en',NULL,'*Since* 1902','markdown','published','2027-01-31 12:00:00.000','2027-01-31 12:00:00.000',NULL,NULL);
CREATE TABLE `label` (
  `id` varchar(36) NOT NULL,
  `name` varchar(255) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `label_name_39b474_key` (`name`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `label` VALUES
('00000000-0000-7000-8000-000000000001','first');
CREATE TABLE `memo` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `title` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(`title`)),
  `cost` decimal(10,2) NOT NULL,
  `scan` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(`scan`)),
  `created_at` datetime(3) NOT NULL,
  `updated_at` datetime(3) NOT NULL,
  `created_by_id` bigint(20) DEFAULT NULL,
  `updated_by_id` bigint(20) DEFAULT NULL,
  `version` bigint(20) NOT NULL DEFAULT 1,
  `deleted_at` datetime(3) DEFAULT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `memo` VALUES
(1,'{\"de\":\"Lampe\",\"en\":\"Lamp\"}',2.00,'{\"id\":\"a6a19908b111bd3c84be23cbb3644b85\",\"name\":\"größe.txt\",\"type\":\"text/plain\",\"size\":11}','2027-01-31 12:00:00.000','2027-01-31 12:00:00.000',NULL,NULL,2,NULL),
(2,'{\"en\":\"Gone\"}',0.00,NULL,'2027-01-31 12:00:00.000','2027-01-31 12:00:00.000',NULL,NULL,2,'2027-01-31 12:00:00.000');
CREATE TABLE `purlin_api_tokens` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `user_id` bigint(20) NOT NULL,
  `name` varchar(100) NOT NULL,
  `token_hash` varchar(64) NOT NULL,
  `scopes` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(`scopes`)),
  `permissions` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(`permissions`)),
  `created_at` datetime(3) NOT NULL,
  `expires_at` datetime(3) DEFAULT NULL,
  `used_at` datetime(3) DEFAULT NULL,
  `application` varchar(60) NOT NULL DEFAULT '',
  PRIMARY KEY (`id`),
  UNIQUE KEY `purlin_api_tokens_token_hash_a71c28_key` (`token_hash`),
  KEY `purlin_api_tokens_user_id_120da7_idx` (`user_id`),
  CONSTRAINT `purlin_api_tokens_user_id_120da7_fkey` FOREIGN KEY (`user_id`) REFERENCES `purlin_users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_api_tokens` VALUES
(1,1,'Backup','3fe36fabfd3575582dc7f71d701f9a1723056d29c485b6a50bed2ba2bca439f0','[\"read\"]',NULL,'2027-01-31 12:00:00.000',NULL,NULL,'');
CREATE TABLE `purlin_file_chunks` (
  `file` varchar(64) NOT NULL,
  `position` bigint(20) NOT NULL,
  `bytes` longblob NOT NULL,
  PRIMARY KEY (`file`,`position`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_file_chunks` VALUES
('a6a19908b111bd3c84be23cbb3644b85',0,0x5363616E6E656420E29C93);
CREATE TABLE `purlin_grants` (
  `model` varchar(60) NOT NULL,
  `row_key` varchar(255) NOT NULL,
  `holder` varchar(100) NOT NULL,
  `holder_id` bigint(20) NOT NULL,
  `action` varchar(100) NOT NULL,
  `allows` tinyint(1) NOT NULL,
  PRIMARY KEY (`model`,`row_key`,`holder`,`holder_id`,`action`),
  KEY `purlin_grants_holder_holder_id_1ac9d9_idx` (`holder`,`holder_id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_grants` VALUES
('memo','1','user',2,'read',1);
CREATE TABLE `purlin_group_assignments` (
  `group_id` bigint(20) NOT NULL,
  `application` varchar(60) NOT NULL,
  `kind` varchar(100) NOT NULL,
  `name` varchar(100) NOT NULL,
  `scope` varchar(100) NOT NULL,
  PRIMARY KEY (`group_id`,`application`,`kind`,`name`,`scope`),
  CONSTRAINT `purlin_group_assignments_group_id_597783_fkey` FOREIGN KEY (`group_id`) REFERENCES `purlin_groups` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_group_assignments` VALUES
(1,'','role','editor','');
CREATE TABLE `purlin_groups` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `name` varchar(100) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `purlin_groups_name_62b34b_key` (`name`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_groups` VALUES
(1,'Editors');
CREATE TABLE `purlin_history` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `model` varchar(60) NOT NULL,
  `row_key` varchar(255) NOT NULL,
  `action` varchar(100) NOT NULL,
  `at` datetime(3) DEFAULT NULL,
  `user_id` bigint(20) DEFAULT NULL,
  `impersonator_id` bigint(20) DEFAULT NULL,
  `changes` longtext NOT NULL,
  PRIMARY KEY (`id`),
  KEY `purlin_history_model_row_key_19f2d1_idx` (`model`,`row_key`),
  KEY `purlin_history_model_at_4ce319_idx` (`model`,`at`)
) ENGINE=InnoDB AUTO_INCREMENT=6 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_history` VALUES
(1,'contentPage','1','create','2027-01-31 12:00:00.000',NULL,NULL,'{\"id\":[null,1],\"title\":[null,\"Über uns\"],\"path\":[null,\"über-uns\"],\"language\":[null,\"en\"],\"body\":[null,\"*Since* 1902\"],\"format\":[null,\"markdown\"],\"status\":[null,\"published\"],\"created_at\":[null,\"2027-01-31T12:00:00.000Z\"],\"updated_at\":[null,\"2027-01-31T12:00:00.000Z\"]}'),
(2,'memo','1','create','2027-01-31 12:00:00.000',NULL,NULL,'{\"id\":[null,1],\"title\":[null,{\"de\":\"Lampe\",\"en\":\"Lamp\"}],\"cost\":[null,\"1.50\"],\"scan\":[null,{\"id\":\"a6a19908b111bd3c84be23cbb3644b85\",\"name\":\"größe.txt\",\"type\":\"text/plain\",\"size\":11}],\"created_at\":[null,\"2027-01-31T12:00:00.000Z\"],\"updated_at\":[null,\"2027-01-31T12:00:00.000Z\"],\"version\":[null,1]}'),
(3,'memo','1','update','2027-01-31 12:00:00.000',NULL,NULL,'{\"cost\":[\"1.50\",\"2.00\"],\"version\":[1,2]}'),
(4,'memo','2','create','2027-01-31 12:00:00.000',NULL,NULL,'{\"id\":[null,2],\"title\":[null,{\"en\":\"Gone\"}],\"cost\":[null,\"0.00\"],\"created_at\":[null,\"2027-01-31T12:00:00.000Z\"],\"updated_at\":[null,\"2027-01-31T12:00:00.000Z\"],\"version\":[null,1]}'),
(5,'memo','2','delete','2027-01-31 12:00:00.000',NULL,NULL,'{\"version\":[1,2],\"deleted_at\":[null,\"2027-01-31T12:00:00.000Z\"]}');
CREATE TABLE `purlin_identities` (
  `source` varchar(60) NOT NULL,
  `subject` varchar(600) NOT NULL,
  `user_id` bigint(20) NOT NULL,
  PRIMARY KEY (`source`,`subject`),
  KEY `purlin_identities_user_id_26c987_idx` (`user_id`),
  CONSTRAINT `purlin_identities_user_id_26c987_fkey` FOREIGN KEY (`user_id`) REFERENCES `purlin_users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
CREATE TABLE `purlin_impersonations` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `impersonator_id` bigint(20) NOT NULL,
  `user_id` bigint(20) NOT NULL,
  `sign_in_id` bigint(20) NOT NULL,
  `started_at` datetime(3) NOT NULL,
  `ended_at` datetime(3) NOT NULL,
  `ip` varchar(64) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `purlin_impersonations_user_id_849bf7_idx` (`user_id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
CREATE TABLE `purlin_invitations` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `key_hash` varchar(64) NOT NULL,
  `email` varchar(254) DEFAULT NULL,
  `uses_left` bigint(20) NOT NULL,
  `expires_at` datetime(3) NOT NULL,
  `created_at` datetime(3) NOT NULL,
  `updated_at` datetime(3) NOT NULL,
  `created_by_id` bigint(20) DEFAULT NULL,
  `updated_by_id` bigint(20) DEFAULT NULL,
  `application` varchar(60) NOT NULL DEFAULT '',
  PRIMARY KEY (`id`),
  UNIQUE KEY `purlin_invitations_key_hash_110d20_key` (`key_hash`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
CREATE TABLE `purlin_jobs` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `name` varchar(100) NOT NULL,
  `label` varchar(200) NOT NULL DEFAULT '',
  `payload` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(`payload`)),
  `actor_id` bigint(20) DEFAULT NULL,
  `site` varchar(100) DEFAULT NULL,
  `state` varchar(100) NOT NULL DEFAULT 'waiting',
  `due_at` datetime(3) NOT NULL,
  `attempts` bigint(20) NOT NULL DEFAULT 0,
  `lease` varchar(64) DEFAULT NULL,
  `error` longtext DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `purlin_jobs_state_due_at_d029e7_idx` (`state`,`due_at`)
) ENGINE=InnoDB AUTO_INCREMENT=4 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_jobs` VALUES
(1,'remind','at: \"2025-03-01T09:30:00.005Z\"','{\"at\":\"2025-03-01T09:30:00.005Z\",\"pin\":{\"sealed\":\"gHcyeWeYZL9fE7Kk2nLE5OPTsq8dLO-SEQ1bKqdhLKf9Gg\"}}',1,NULL,'waiting','2027-01-31 12:10:00.000',0,NULL,NULL),
(2,'purlin.mail','to: [\"ann@example.com\"], subject: \"Grüße\", files: [{\"name\":\"a.txt\",\"content\":\"QXR0YWNoZWQ=\"}]','{\"to\":[\"ann@example.com\"],\"subject\":\"Grüße\",\"letter\":{\"sealed\":\"SGVP04WVS9SAN4G-O_B2JEraoryEWMnQE5BhfEqBzZPAKp1IPSvqRha-FyIl_joS31pAoUauz3GiNjkFRVMxVyPLQoc8epN2pqcC9gvHdh7N5_oBKYAYSkS5xeIvJZTp9X_XaUfkO_Mgwr1efpehW5GZKToYfc51WkM7FX3ElUIWyXXsEsrgsLc4pRSCMWXN_wVDDHLzJ43Av-6EFoLEFH2LUUywujpzCTqnB4OH-EdlqKa3KlXoyDLjqpHtCtojgbUTlum3WPzntZQnU-4hJH7yKD5VgNaRwoaIeH9uPo-VYAK5vwKz9mo-FWy5zwV3pzlW4kRO1ZNG44L-RVov8mpc1g1TTUvJBbt_fF22g3t_SXjx1EbRqi7ocIly2XIaEtY1QAf1F8MWtfx1te_7XGQzcJtz-iU4BsWPBfzZKXTwcmnprqTZTd1Y8CcIOR3Vgnb8I20xqAIhEqLw0vkLhrvcBlT2JvwNKrgEGfYlzds2JD4UHTiSeWOs3lDcpDK3C-KVaDwhrZSLdupmLV50kzWJuij0E-vS9c5qeqoMzznTnZO3tiLMdXXkeQYb6Tg1rnyZ6-QQOroB22BYrrLYi3lVVR7N8V4W3KcLolqPUmHQDlsIjl6lYWaLswMBTaApA43J7FaSW5wekizQno_z2OV-DwI\"},\"files\":[{\"name\":\"a.txt\",\"content\":\"QXR0YWNoZWQ=\"}]}',NULL,NULL,'waiting','2027-01-31 12:10:00.000',0,NULL,NULL),
(3,'purlin.mail','to: [\"bob@example.com\"], subject: \"Two-factor codes · localhost\"','{\"to\":[\"bob@example.com\"],\"subject\":\"Two-factor codes · localhost\",\"letter\":{\"sealed\":\"anXKCsX1CCsp8l4iDEIgnop511EitgUQrBX7ea7t1ifPJnCMHKxnF4z6rz83qPZ9wKd-0t6qDY5Vb6cO6CRPZY0iRJePv9ESk54jRlAoD7dNK_QPf7N7bDfHolDOM1YKDRnlofnWdNlmKTacqRCBEyXtTRPkC6UpSn2r6vqb0rH5FOjftMIgZYsnE1MpAKhf8dtv9USq2FgokwHsHIzJbb6Cc7E82hyo_cN3PN8Ae9YPR3XDSTs0Im6b3tVEXabLoH0T0diTyqyXBTTI55r8f5Y876xoq5vY5KPCQEK3TqLTe5Vslwg4HGGtL4tQTDuPlbo-bwB5jZr1FHnXI1y557HWf_sBPTTSf5z31sCH4PQm7VWQDdIq4whYljJjAmA5gBF3-R8-ZyY5aXvZRWQXjS6j1yf0lKQmyspnW1pmnluJUcAMSrWoMiGYzF9iHREz55-lzdFGQBdCar9EfH-gTB5u5HOg3QFslOG3W0F8mHYzYQubQxgARRT13kDOdE9jryUykWaktrzN1TInx5Xs5GcUycIB4XzfHpfGOD7LEPzvK2PsWj47QPgL4FyAuKqmWgA6tqKCAkyOCR_-QrXCGMPmi3ph-wFp0Tt4_4rNt6_eK5CbSK00qU1SmPWCWI54vDsUS1vRCaymXtDw3pS50BmedApe0NMMCatMpP2-wO4YVOqOnb4uYQZCA6RA-usjeO6zb5ahBlUQ74-eyfEK7RSzwH3dqL9-y1uHjFAJlN7LXNiWACMAMVcXmRO_JBXuJueJOI-vVdLdGSYNAGmVL_A7xAQ-GEJzw8BzgVD0xLCA_oOmPvJGzR5AvGCn8v7dqL90Vd8HMkBKuQUt-SLiABMmQAVAVhmvfbMI_Gy4gdNeSQRUMLa1ZIBkNpQ3IGn2dsIt37t81w5LDSzwZdTA7Mg4Z-P0b8sKV4rCyI1XR5Txn4dYMGWsHJr0wXJws9IK6_VIXTmc7O4GzO4AzDMZ2491TBuNvug--Ja9uUGuZ0xvSTrs8HDUmFG17Bq-9GY48Y-obz-F3MKDqwWnAeAbm1z5H9T7HfsLu4S-1bE14qKnAJt5G1rNSaZZ-5pYAN3UK0yYo6JL9w\"},\"files\":null}',NULL,NULL,'waiting','2027-01-31 12:00:00.000',0,NULL,NULL);
CREATE TABLE `purlin_links` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `from_model` varchar(60) NOT NULL,
  `from_key` varchar(255) NOT NULL,
  `type` varchar(60) NOT NULL,
  `to_model` varchar(60) NOT NULL,
  `to_key` varchar(255) NOT NULL,
  `position` bigint(20) NOT NULL,
  `comment` longtext DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `purlin_links_from_model_from_key_type_to_model_to_k_392897_key` (`from_model`,`from_key`,`type`,`to_model`,`to_key`),
  KEY `purlin_links_to_model_to_key_29288e_idx` (`to_model`,`to_key`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_links` VALUES
(1,'sample','1','about','memo','1',0,'Left');
CREATE TABLE `purlin_mailed_links` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `token_hash` varchar(64) NOT NULL,
  `purpose` varchar(100) NOT NULL,
  `email` varchar(254) NOT NULL,
  `user_id` bigint(20) DEFAULT NULL,
  `invitation_id` bigint(20) DEFAULT NULL,
  `expires_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `purlin_mailed_links_token_hash_da56bb_key` (`token_hash`),
  KEY `purlin_mailed_links_expires_at_6c8f71_idx` (`expires_at`),
  KEY `purlin_mailed_links_user_id_18632f_idx` (`user_id`),
  KEY `purlin_mailed_links_invitation_id_ab6f46_idx` (`invitation_id`),
  CONSTRAINT `purlin_mailed_links_invitation_id_ab6f46_fkey` FOREIGN KEY (`invitation_id`) REFERENCES `purlin_invitations` (`id`) ON DELETE CASCADE,
  CONSTRAINT `purlin_mailed_links_user_id_18632f_fkey` FOREIGN KEY (`user_id`) REFERENCES `purlin_users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
CREATE TABLE `purlin_memberships` (
  `user_id` bigint(20) NOT NULL,
  `group_id` bigint(20) NOT NULL,
  PRIMARY KEY (`user_id`,`group_id`),
  KEY `purlin_memberships_group_id_e00ce0_idx` (`group_id`),
  CONSTRAINT `purlin_memberships_group_id_e00ce0_fkey` FOREIGN KEY (`group_id`) REFERENCES `purlin_groups` (`id`) ON DELETE CASCADE,
  CONSTRAINT `purlin_memberships_user_id_e76473_fkey` FOREIGN KEY (`user_id`) REFERENCES `purlin_users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_memberships` VALUES
(1,1);
CREATE TABLE `purlin_migrations` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `module` varchar(255) NOT NULL,
  `name` varchar(255) NOT NULL,
  `checksum` varchar(64) NOT NULL,
  `steps` longtext NOT NULL,
  `done` bigint(20) NOT NULL,
  `inside` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(`inside`)),
  `applied_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `purlin_migrations_module_name_0da36e_key` (`module`,`name`)
) ENGINE=InnoDB AUTO_INCREMENT=12 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_migrations` VALUES
(1,'purlin','0001_tables','5787a424c59d2d5060dfcf16e68ae6217c1dcd2ad8c97deda27ab9e202f33f71','[{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"max\":64,\"name\":\"token_hash\",\"type\":\"text\"},{\"name\":\"data\",\"type\":\"text\"},{\"name\":\"started_at\",\"type\":\"instant\"},{\"name\":\"expires_at\",\"type\":\"instant\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":true,\"indexes\":[{\"columns\":[\"token_hash\"],\"unique\":true},{\"columns\":[\"expires_at\"],\"unique\":false}],\"key\":[\"id\"],\"model\":\"purlinSession\",\"table\":\"purlin_sessions\"},{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"max\":60,\"name\":\"from_model\",\"namesModel\":true,\"type\":\"text\"},{\"max\":255,\"name\":\"from_key\",\"type\":\"text\"},{\"max\":60,\"name\":\"type\",\"type\":\"text\"},{\"max\":60,\"name\":\"to_model\",\"namesModel\":true,\"type\":\"text\"},{\"max\":255,\"name\":\"to_key\",\"type\":\"text\"},{\"name\":\"position\",\"type\":\"integer\"},{\"name\":\"comment\",\"optional\":true,\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":true,\"indexes\":[{\"columns\":[\"from_model\",\"from_key\",\"type\",\"to_model\",\"to_key\"],\"unique\":true},{\"columns\":[\"to_model\",\"to_key\"],\"unique\":false}],\"key\":[\"id\"],\"model\":\"purlinLink\",\"table\":\"purlin_links\"},{\"columns\":[{\"max\":60,\"name\":\"model\",\"namesModel\":true,\"type\":\"text\"},{\"max\":255,\"name\":\"row_key\",\"type\":\"text\"},{\"max\":35,\"name\":\"language\",\"type\":\"text\"},{\"max\":100,\"name\":\"name\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[{\"columns\":[\"model\",\"name\"],\"unique\":false}],\"key\":[\"model\",\"row_key\",\"language\",\"name\"],\"model\":\"purlinTag\",\"table\":\"purlin_tags\"},{\"columns\":[{\"max\":60,\"name\":\"model\",\"namesModel\":true,\"type\":\"text\"},{\"max\":255,\"name\":\"row_key\",\"type\":\"text\"},{\"max\":100,\"name\":\"name\",\"type\":\"text\"},{\"name\":\"value\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[],\"key\":[\"model\",\"row_key\",\"name\"],\"model\":\"purlinProperty\",\"table\":\"purlin_properties\"}]',4,NULL,'2027-01-31 12:00:00.000'),
(2,'purlin','0002_submissions','7301f9ddab81a257cb6937cacaf09c4881cbf3ae5d7cadeddae5b1f8da0faa3b','[{\"columns\":[{\"max\":64,\"name\":\"mark\",\"type\":\"text\"},{\"name\":\"outcome\",\"optional\":true,\"type\":\"json\"},{\"name\":\"sent_at\",\"type\":\"instant\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[{\"columns\":[\"sent_at\"],\"unique\":false}],\"key\":[\"mark\"],\"model\":\"purlinSubmission\",\"table\":\"purlin_submissions\"}]',1,NULL,'2027-01-31 12:00:00.000'),
(3,'purlin','0003_uploads','f89b93b8f33b11dfcb046f70a387e513f38567f9e07eaa6db06c26e06e238b8d','[{\"columns\":[{\"max\":64,\"name\":\"key\",\"type\":\"text\"},{\"max\":100,\"name\":\"state\",\"type\":\"text\"},{\"max\":100,\"name\":\"type\",\"type\":\"text\"},{\"name\":\"size\",\"type\":\"integer\"},{\"max\":60,\"name\":\"model\",\"namesModel\":true,\"optional\":true,\"type\":\"text\"},{\"name\":\"row_key\",\"optional\":true,\"type\":\"text\"},{\"name\":\"check_at\",\"optional\":true,\"type\":\"instant\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[{\"columns\":[\"check_at\"],\"unique\":false}],\"key\":[\"key\"],\"model\":\"purlinUpload\",\"table\":\"purlin_uploads\"},{\"columns\":[{\"max\":64,\"name\":\"file\",\"type\":\"text\"},{\"name\":\"position\",\"type\":\"integer\"},{\"name\":\"bytes\",\"type\":\"bytes\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[],\"key\":[\"file\",\"position\"],\"model\":\"purlinFileChunk\",\"table\":\"purlin_file_chunks\"}]',2,NULL,'2027-01-31 12:00:00.000'),
(4,'purlin','0004_work','cf3a47f633f2f224379eb3697958092c2f3d5705bb5eb44bf2a5207402248556','[{\"columns\":[{\"max\":100,\"name\":\"name\",\"type\":\"text\"},{\"max\":255,\"name\":\"rule\",\"type\":\"text\"},{\"name\":\"fired_at\",\"type\":\"instant\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[],\"key\":[\"name\",\"rule\"],\"model\":\"purlinSchedule\",\"table\":\"purlin_schedules\"},{\"columns\":[{\"max\":120,\"name\":\"owner\",\"type\":\"text\"},{\"max\":100,\"name\":\"section\",\"type\":\"text\"},{\"max\":100,\"name\":\"name\",\"type\":\"text\"},{\"name\":\"value\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[],\"key\":[\"owner\",\"section\",\"name\"],\"model\":\"purlinSetting\",\"table\":\"purlin_settings\"},{\"columns\":[{\"max\":40,\"name\":\"language\",\"type\":\"text\"},{\"max\":32,\"name\":\"message_id\",\"type\":\"text\"},{\"name\":\"source\",\"type\":\"text\"},{\"name\":\"wording\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[],\"key\":[\"language\",\"message_id\"],\"model\":\"purlinTranslation\",\"table\":\"purlin_translations\"}]',3,NULL,'2027-01-31 12:00:00.000'),
(5,'purlin','0005_jobs','2c4c5b0be4fb1d02006dde6b80eee734ec8e794af13b0def79762e1d31d47890','[{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"max\":100,\"name\":\"name\",\"type\":\"text\"},{\"default\":\"\",\"max\":200,\"name\":\"label\",\"type\":\"text\"},{\"name\":\"payload\",\"type\":\"json\"},{\"name\":\"actor_id\",\"optional\":true,\"type\":\"integer\"},{\"max\":100,\"name\":\"site\",\"optional\":true,\"type\":\"text\"},{\"default\":\"waiting\",\"max\":100,\"name\":\"state\",\"type\":\"text\"},{\"name\":\"due_at\",\"type\":\"instant\"},{\"default\":0,\"name\":\"attempts\",\"type\":\"integer\"},{\"max\":64,\"name\":\"lease\",\"optional\":true,\"type\":\"text\"},{\"name\":\"error\",\"optional\":true,\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":true,\"indexes\":[{\"columns\":[\"state\",\"due_at\"],\"unique\":false}],\"key\":[\"id\"],\"model\":\"purlinJob\",\"table\":\"purlin_jobs\"}]',1,NULL,'2027-01-31 12:00:00.000'),
(6,'purlin','0006_history_and_grants','620bec665d089281e50c982aac712a87bc5a2c0c09e1624e08f2f0d10dd09571','[{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"max\":60,\"name\":\"model\",\"namesModel\":true,\"type\":\"text\"},{\"max\":255,\"name\":\"row_key\",\"type\":\"text\"},{\"max\":100,\"name\":\"action\",\"type\":\"text\"},{\"name\":\"at\",\"optional\":true,\"type\":\"instant\"},{\"name\":\"user_id\",\"optional\":true,\"type\":\"integer\"},{\"name\":\"impersonator_id\",\"optional\":true,\"type\":\"integer\"},{\"name\":\"changes\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":true,\"indexes\":[{\"columns\":[\"model\",\"row_key\"],\"unique\":false},{\"columns\":[\"model\",\"at\"],\"unique\":false}],\"key\":[\"id\"],\"model\":\"purlinChange\",\"table\":\"purlin_history\"},{\"columns\":[{\"max\":60,\"name\":\"model\",\"namesModel\":true,\"type\":\"text\"},{\"max\":255,\"name\":\"row_key\",\"type\":\"text\"},{\"max\":100,\"name\":\"holder\",\"type\":\"text\"},{\"name\":\"holder_id\",\"type\":\"integer\"},{\"max\":100,\"name\":\"action\",\"type\":\"text\"},{\"name\":\"allows\",\"type\":\"boolean\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[{\"columns\":[\"holder\",\"holder_id\"],\"unique\":false}],\"key\":[\"model\",\"row_key\",\"holder\",\"holder_id\",\"action\"],\"model\":\"purlinGrant\",\"table\":\"purlin_grants\"}]',2,NULL,'2027-01-31 12:00:00.000'),
(7,'auth','0001_tables','943c6fd5e1d60176631cb43941b681c0bfa66914884bb42f48c4b2b6f6997e4f','[{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"max\":100,\"name\":\"name\",\"type\":\"text\"},{\"max\":254,\"name\":\"email\",\"type\":\"text\"},{\"max\":50,\"name\":\"username\",\"optional\":true,\"type\":\"text\"},{\"default\":false,\"name\":\"admin\",\"type\":\"boolean\"},{\"default\":false,\"name\":\"disabled\",\"type\":\"boolean\"},{\"max\":255,\"name\":\"password_hash\",\"optional\":true,\"type\":\"text\"},{\"max\":35,\"name\":\"language\",\"optional\":true,\"type\":\"text\"},{\"max\":64,\"name\":\"time_zone\",\"optional\":true,\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":true,\"indexes\":[{\"columns\":[\"email\"],\"unique\":true},{\"columns\":[\"username\"],\"unique\":true}],\"key\":[\"id\"],\"model\":\"user\",\"table\":\"purlin_users\"},{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"max\":100,\"name\":\"name\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":true,\"indexes\":[{\"columns\":[\"name\"],\"unique\":true}],\"key\":[\"id\"],\"model\":\"userGroup\",\"table\":\"purlin_groups\"},{\"columns\":[{\"name\":\"user_id\",\"type\":\"integer\"},{\"name\":\"group_id\",\"type\":\"integer\"}],\"do\":\"createTable\",\"foreignKeys\":[{\"columns\":[\"user_id\"],\"onDelete\":\"cascade\",\"to\":\"purlin_users\"},{\"columns\":[\"group_id\"],\"onDelete\":\"cascade\",\"to\":\"purlin_groups\"}],\"increment\":false,\"indexes\":[],\"key\":[\"user_id\",\"group_id\"],\"model\":\"purlinMembership\",\"table\":\"purlin_memberships\"},{\"columns\":[{\"name\":\"user_id\",\"type\":\"integer\"},{\"max\":60,\"name\":\"application\",\"type\":\"text\"},{\"max\":100,\"name\":\"kind\",\"type\":\"text\"},{\"max\":100,\"name\":\"name\",\"type\":\"text\"},{\"max\":100,\"name\":\"scope\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[{\"columns\":[\"user_id\"],\"onDelete\":\"cascade\",\"to\":\"purlin_users\"}],\"increment\":false,\"indexes\":[{\"columns\":[\"name\"],\"unique\":false}],\"key\":[\"user_id\",\"application\",\"kind\",\"name\",\"scope\"],\"model\":\"purlinUserAssignment\",\"table\":\"purlin_user_assignments\"},{\"columns\":[{\"name\":\"group_id\",\"type\":\"integer\"},{\"max\":60,\"name\":\"application\",\"type\":\"text\"},{\"max\":100,\"name\":\"kind\",\"type\":\"text\"},{\"max\":100,\"name\":\"name\",\"type\":\"text\"},{\"max\":100,\"name\":\"scope\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[{\"columns\":[\"group_id\"],\"onDelete\":\"cascade\",\"to\":\"purlin_groups\"}],\"increment\":false,\"indexes\":[],\"key\":[\"group_id\",\"application\",\"kind\",\"name\",\"scope\"],\"model\":\"purlinGroupAssignment\",\"table\":\"purlin_group_assignments\"},{\"columns\":[{\"max\":60,\"name\":\"application\",\"type\":\"text\"},{\"max\":100,\"name\":\"kind\",\"type\":\"text\"},{\"max\":95,\"name\":\"name\",\"type\":\"text\"},{\"max\":100,\"name\":\"label\",\"type\":\"text\"},{\"name\":\"rank\",\"optional\":true,\"type\":\"integer\"},{\"name\":\"includes\",\"type\":\"json\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[],\"key\":[\"application\",\"kind\",\"name\"],\"model\":\"purlinRole\",\"table\":\"purlin_roles\"},{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"name\":\"user_id\",\"type\":\"integer\"},{\"max\":64,\"name\":\"token_hash\",\"type\":\"text\"},{\"name\":\"started_at\",\"type\":\"instant\"},{\"name\":\"seen_at\",\"type\":\"instant\"},{\"default\":true,\"name\":\"remembered\",\"type\":\"boolean\"},{\"max\":64,\"name\":\"ip\",\"optional\":true,\"type\":\"text\"},{\"max\":100,\"name\":\"browser\",\"optional\":true,\"type\":\"text\"},{\"default\":\"\",\"max\":60,\"name\":\"application\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[{\"columns\":[\"user_id\"],\"onDelete\":\"cascade\",\"to\":\"purlin_users\"}],\"increment\":true,\"indexes\":[{\"columns\":[\"token_hash\"],\"unique\":true},{\"columns\":[\"seen_at\"],\"unique\":false}],\"key\":[\"id\"],\"model\":\"signIn\",\"table\":\"purlin_sign_ins\"},{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"name\":\"user_id\",\"type\":\"integer\"},{\"max\":100,\"name\":\"name\",\"type\":\"text\"},{\"max\":64,\"name\":\"token_hash\",\"type\":\"text\"},{\"name\":\"scopes\",\"type\":\"json\"},{\"name\":\"permissions\",\"optional\":true,\"type\":\"json\"},{\"name\":\"created_at\",\"type\":\"instant\"},{\"name\":\"expires_at\",\"optional\":true,\"type\":\"instant\"},{\"name\":\"used_at\",\"optional\":true,\"type\":\"instant\"},{\"default\":\"\",\"max\":60,\"name\":\"application\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[{\"columns\":[\"user_id\"],\"onDelete\":\"cascade\",\"to\":\"purlin_users\"}],\"increment\":true,\"indexes\":[{\"columns\":[\"token_hash\"],\"unique\":true}],\"key\":[\"id\"],\"model\":\"apiToken\",\"table\":\"purlin_api_tokens\"},{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"max\":64,\"name\":\"key_hash\",\"type\":\"text\"},{\"max\":254,\"name\":\"email\",\"optional\":true,\"type\":\"text\"},{\"name\":\"uses_left\",\"type\":\"integer\"},{\"name\":\"expires_at\",\"type\":\"instant\"},{\"name\":\"created_at\",\"type\":\"instant\"},{\"name\":\"updated_at\",\"type\":\"instant\"},{\"name\":\"created_by_id\",\"optional\":true,\"type\":\"integer\"},{\"name\":\"updated_by_id\",\"optional\":true,\"type\":\"integer\"},{\"default\":\"\",\"max\":60,\"name\":\"application\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":true,\"indexes\":[{\"columns\":[\"key_hash\"],\"unique\":true}],\"key\":[\"id\"],\"model\":\"userInvitation\",\"table\":\"purlin_invitations\"},{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"name\":\"impersonator_id\",\"type\":\"integer\"},{\"name\":\"user_id\",\"type\":\"integer\"},{\"name\":\"sign_in_id\",\"type\":\"integer\"},{\"name\":\"started_at\",\"type\":\"instant\"},{\"name\":\"ended_at\",\"type\":\"instant\"},{\"max\":64,\"name\":\"ip\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":true,\"indexes\":[{\"columns\":[\"user_id\"],\"unique\":false}],\"key\":[\"id\"],\"model\":\"impersonation\",\"table\":\"purlin_impersonations\"},{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"max\":64,\"name\":\"token_hash\",\"type\":\"text\"},{\"max\":100,\"name\":\"purpose\",\"type\":\"text\"},{\"max\":254,\"name\":\"email\",\"type\":\"text\"},{\"name\":\"user_id\",\"optional\":true,\"type\":\"integer\"},{\"name\":\"invitation_id\",\"optional\":true,\"type\":\"integer\"},{\"name\":\"expires_at\",\"type\":\"instant\"}],\"do\":\"createTable\",\"foreignKeys\":[{\"columns\":[\"user_id\"],\"onDelete\":\"cascade\",\"to\":\"purlin_users\"},{\"columns\":[\"invitation_id\"],\"onDelete\":\"cascade\",\"to\":\"purlin_invitations\"}],\"increment\":true,\"indexes\":[{\"columns\":[\"token_hash\"],\"unique\":true},{\"columns\":[\"expires_at\"],\"unique\":false}],\"key\":[\"id\"],\"model\":\"purlinMailedLink\",\"table\":\"purlin_mailed_links\"},{\"columns\":[{\"name\":\"user_id\",\"type\":\"integer\"},{\"name\":\"secret\",\"type\":\"text\"},{\"name\":\"last_step\",\"type\":\"integer\"},{\"name\":\"recovery_hashes\",\"type\":\"json\"}],\"do\":\"createTable\",\"foreignKeys\":[{\"columns\":[\"user_id\"],\"onDelete\":\"cascade\",\"to\":\"purlin_users\"}],\"increment\":false,\"indexes\":[],\"key\":[\"user_id\"],\"model\":\"purlinSecondFactor\",\"table\":\"purlin_second_factors\"},{\"columns\":[{\"max\":60,\"name\":\"source\",\"type\":\"text\"},{\"max\":600,\"name\":\"subject\",\"type\":\"text\"},{\"name\":\"user_id\",\"type\":\"integer\"}],\"do\":\"createTable\",\"foreignKeys\":[{\"columns\":[\"user_id\"],\"onDelete\":\"cascade\",\"to\":\"purlin_users\"}],\"increment\":false,\"indexes\":[],\"key\":[\"source\",\"subject\"],\"model\":\"purlinIdentity\",\"table\":\"purlin_identities\"}]',13,NULL,'2027-01-31 12:00:00.000'),
(8,'content','0001_pages','976c34cb2c69746e7c68303a2fbff92a6e76a213822ea24bd627e77685fc65e2','[{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"max\":200,\"name\":\"title\",\"type\":\"text\"},{\"max\":200,\"name\":\"path\",\"type\":\"text\"},{\"max\":35,\"name\":\"language\",\"type\":\"text\"},{\"max\":300,\"name\":\"summary\",\"optional\":true,\"type\":\"text\"},{\"name\":\"body\",\"type\":\"text\"},{\"default\":\"markdown\",\"max\":100,\"name\":\"format\",\"type\":\"text\"},{\"default\":\"draft\",\"max\":100,\"name\":\"status\",\"type\":\"text\"},{\"name\":\"created_at\",\"type\":\"instant\"},{\"name\":\"updated_at\",\"type\":\"instant\"},{\"name\":\"created_by_id\",\"optional\":true,\"type\":\"integer\"},{\"name\":\"updated_by_id\",\"optional\":true,\"type\":\"integer\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":true,\"indexes\":[{\"columns\":[\"path\",\"language\",\"status\"],\"unique\":true}],\"key\":[\"id\"],\"model\":\"contentPage\",\"table\":\"content_page\"}]',1,NULL,'2027-01-31 12:00:00.000'),
(9,'','1_samples','8d8e47a512ceb7657d0b0fea0bfe8daf47835a0d1944998023248017e1ea0207','[{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"name\":\"owner_id\",\"type\":\"integer\"},{\"max\":40,\"name\":\"title\",\"type\":\"text\"},{\"name\":\"body\",\"type\":\"text\"},{\"name\":\"days\",\"type\":\"json\"},{\"name\":\"count\",\"type\":\"integer\"},{\"name\":\"big\",\"type\":\"bigint\"},{\"name\":\"ratio\",\"type\":\"float\"},{\"name\":\"price\",\"precision\":10,\"scale\":2,\"type\":\"decimal\"},{\"name\":\"total\",\"precision\":19,\"scale\":2,\"type\":\"decimal\"},{\"name\":\"paid\",\"type\":\"boolean\"},{\"name\":\"day\",\"type\":\"date\"},{\"name\":\"hour\",\"type\":\"time\"},{\"name\":\"moment\",\"type\":\"instant\"},{\"name\":\"extra\",\"type\":\"json\"},{\"name\":\"blob\",\"type\":\"bytes\"}],\"do\":\"createTable\",\"foreignKeys\":[{\"columns\":[\"owner_id\"],\"onDelete\":\"restrict\",\"to\":\"purlin_users\"}],\"increment\":true,\"indexes\":[],\"key\":[\"id\"],\"model\":\"sample\",\"table\":\"sample\"},{\"columns\":[{\"name\":\"id\",\"type\":\"uuid\"},{\"max\":255,\"name\":\"name\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[{\"columns\":[\"name\"],\"unique\":true}],\"key\":[\"id\"],\"model\":\"label\",\"table\":\"label\"},{\"columns\":[{\"name\":\"sample_id\",\"type\":\"integer\"},{\"name\":\"label_id\",\"type\":\"uuid\"}],\"do\":\"createTable\",\"foreignKeys\":[{\"columns\":[\"sample_id\"],\"onDelete\":\"cascade\",\"to\":\"sample\"},{\"columns\":[\"label_id\"],\"onDelete\":\"cascade\",\"to\":\"label\"}],\"increment\":false,\"indexes\":[],\"key\":[\"sample_id\",\"label_id\"],\"model\":\"sample_labels\",\"table\":\"sample_labels\"}]',3,NULL,'2027-01-31 12:00:00.000'),
(10,'','2_first_label','549ef2852890547bf38a5f0290840c726384ec1aa984963438ecb6e985826b1d','[{\"do\":\"data\",\"title\":\"Add the first label\"}]',1,NULL,'2027-01-31 12:00:00.000'),
(11,'','3_memos','9374ce759a49afa3d62e67f995a3610ae78981b5de1f40554e2c2a6914467545','[{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"name\":\"title\",\"type\":\"json\"},{\"name\":\"cost\",\"precision\":10,\"scale\":2,\"type\":\"decimal\"},{\"name\":\"scan\",\"optional\":true,\"type\":\"json\"},{\"name\":\"created_at\",\"type\":\"instant\"},{\"name\":\"updated_at\",\"type\":\"instant\"},{\"name\":\"created_by_id\",\"optional\":true,\"type\":\"integer\"},{\"name\":\"updated_by_id\",\"optional\":true,\"type\":\"integer\"},{\"default\":1,\"name\":\"version\",\"type\":\"integer\"},{\"name\":\"deleted_at\",\"optional\":true,\"type\":\"instant\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":true,\"indexes\":[],\"key\":[\"id\"],\"model\":\"memo\",\"table\":\"memo\"}]',1,NULL,'2027-01-31 12:00:00.000');
CREATE TABLE `purlin_properties` (
  `model` varchar(60) NOT NULL,
  `row_key` varchar(255) NOT NULL,
  `name` varchar(100) NOT NULL,
  `value` longtext NOT NULL,
  PRIMARY KEY (`model`,`row_key`,`name`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_properties` VALUES
('sample','1','drawers','3'),
('sample','1','finish','\"oak\"');
CREATE TABLE `purlin_roles` (
  `application` varchar(60) NOT NULL,
  `kind` varchar(100) NOT NULL,
  `name` varchar(95) NOT NULL,
  `label` varchar(100) NOT NULL,
  `rank` bigint(20) DEFAULT NULL,
  `includes` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(`includes`)),
  PRIMARY KEY (`application`,`kind`,`name`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_roles` VALUES
('','role','editor','Editor',NULL,'[{\"kind\":\"permission\",\"name\":\"memo.update\"}]');
CREATE TABLE `purlin_schedules` (
  `name` varchar(100) NOT NULL,
  `rule` varchar(255) NOT NULL,
  `fired_at` datetime(3) NOT NULL,
  PRIMARY KEY (`name`,`rule`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
CREATE TABLE `purlin_second_factors` (
  `user_id` bigint(20) NOT NULL,
  `secret` longtext NOT NULL,
  `last_step` bigint(20) NOT NULL,
  `recovery_hashes` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(`recovery_hashes`)),
  PRIMARY KEY (`user_id`),
  CONSTRAINT `purlin_second_factors_user_id_f837ce_fkey` FOREIGN KEY (`user_id`) REFERENCES `purlin_users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_second_factors` VALUES
(2,'1nXRUWGpzT3-KPrvOBf-MzDxFI1m23jwW3cmPsCdj8i-zbKLy7dICqbys8bLGdw6l5yeEVXomxX9gQLb',60046560,'[\"7176e079b0951f0c10a044659819436c8acb216300d46ace81a6ba6aabbdeae7\",\"91d505876de16988cb2948cb76d90fa7ce9b17178d5c831ab967302c55ed627f\",\"62691e6e7416fd30210633371eb831b9aee52e431beab85875dbbe0aa548d2c7\",\"9d36a6d718f7611a41db68652219ddd5f2bb1174f37787bef9e10ec6bcf49474\",\"b8a36c704db29efcb431b767950ea98a2dd33e3c002e22f8f519ce42ca9337dd\",\"9e9453cf292e09db9f87c72355e16993a011cf6953c8a898cd42612e0af7cc82\",\"6ef13592f1b60dc253015a86ae31c72a224954db20fc430b223147c7426c7a76\",\"f27819a172cd67dfeb2579e978cf6ff39d1ff957c4c247abbf4414c6f427be7a\",\"9829c6143b126cfbc39212e75f737a232ee6eb59ae435d48ec049eec84640351\",\"10dec70d3aa97af88902163102912190cbba701b47e005f7f77bf6c3213a3039\"]');
CREATE TABLE `purlin_sessions` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `token_hash` varchar(64) NOT NULL,
  `data` longtext NOT NULL,
  `started_at` datetime(3) NOT NULL,
  `expires_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `purlin_sessions_token_hash_1e890f_key` (`token_hash`),
  KEY `purlin_sessions_expires_at_de61f8_idx` (`expires_at`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_sessions` VALUES
(1,'d2a2ffddd968ab1f9d1c9a97fb2b5ab89e625259ec160a4c22f3ae43cec105f0','{\"kept\":{\"é\":1}}','2027-01-31 12:00:00.000','2027-02-01 12:00:00.000');
CREATE TABLE `purlin_settings` (
  `owner` varchar(120) NOT NULL,
  `section` varchar(100) NOT NULL,
  `name` varchar(100) NOT NULL,
  `value` longtext NOT NULL,
  PRIMARY KEY (`owner`,`section`,`name`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_settings` VALUES
('','purlin.translations','revision','AmJI8DUiUBeKzcBs'),
('','shop','key','sealed:OnQf2qYszRz1i4Cr4M6C6iCj5nsRaVcwKQBLRUC9TSFG'),
('','shop','since','\"1902-05-01\"');
CREATE TABLE `purlin_sign_ins` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `user_id` bigint(20) NOT NULL,
  `token_hash` varchar(64) NOT NULL,
  `started_at` datetime(3) NOT NULL,
  `seen_at` datetime(3) NOT NULL,
  `remembered` tinyint(1) NOT NULL DEFAULT 1,
  `ip` varchar(64) DEFAULT NULL,
  `browser` varchar(100) DEFAULT NULL,
  `application` varchar(60) NOT NULL DEFAULT '',
  PRIMARY KEY (`id`),
  UNIQUE KEY `purlin_sign_ins_token_hash_755ab7_key` (`token_hash`),
  KEY `purlin_sign_ins_seen_at_23f785_idx` (`seen_at`),
  KEY `purlin_sign_ins_user_id_7e8f13_idx` (`user_id`),
  CONSTRAINT `purlin_sign_ins_user_id_7e8f13_fkey` FOREIGN KEY (`user_id`) REFERENCES `purlin_users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_sign_ins` VALUES
(1,1,'1f6b3423d4da4a26b0ec2f63d03a8d4b5f711c1538b89acdb6ebff46ac27865c','2027-01-31 12:00:00.000','2027-01-31 12:00:00.000',0,'127.0.0.1',NULL,''),
(2,2,'67a4ff028a1f6a36db7de365cecd8b9d09cd526c3d31a051c1186ca01541e25b','2027-01-31 12:00:00.000','2027-01-31 12:00:00.000',0,'127.0.0.1',NULL,'');
CREATE TABLE `purlin_submissions` (
  `mark` varchar(64) NOT NULL,
  `outcome` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(`outcome`)),
  `sent_at` datetime(3) NOT NULL,
  PRIMARY KEY (`mark`),
  KEY `purlin_submissions_sent_at_2b560d_idx` (`sent_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_submissions` VALUES
('X8fbC3R6POwKIDJ2J_VkNuQyuh32Ww2tH_Nj3I2A0E0','{}','2027-01-31 12:00:00.000');
CREATE TABLE `purlin_tags` (
  `model` varchar(60) NOT NULL,
  `row_key` varchar(255) NOT NULL,
  `language` varchar(35) NOT NULL,
  `name` varchar(100) NOT NULL,
  PRIMARY KEY (`model`,`row_key`,`language`,`name`),
  KEY `purlin_tags_model_name_44bac1_idx` (`model`,`name`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_tags` VALUES
('sample','1','','urgent');
CREATE TABLE `purlin_translations` (
  `language` varchar(40) NOT NULL,
  `message_id` varchar(32) NOT NULL,
  `source` longtext NOT NULL,
  `wording` longtext NOT NULL,
  PRIMARY KEY (`language`,`message_id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_translations` VALUES
('de','1509f561f2416598629b886ad7d3c05a','Save','\"Sichern\"');
CREATE TABLE `purlin_uploads` (
  `key` varchar(64) NOT NULL,
  `state` varchar(100) NOT NULL,
  `type` varchar(100) NOT NULL,
  `size` bigint(20) NOT NULL,
  `model` varchar(60) DEFAULT NULL,
  `row_key` longtext DEFAULT NULL,
  `check_at` datetime(3) DEFAULT NULL,
  PRIMARY KEY (`key`),
  KEY `purlin_uploads_check_at_85e818_idx` (`check_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_uploads` VALUES
('a6a19908b111bd3c84be23cbb3644b85','stored','text/plain',11,'memo','1','2027-02-07 12:00:00.000');
CREATE TABLE `purlin_user_assignments` (
  `user_id` bigint(20) NOT NULL,
  `application` varchar(60) NOT NULL,
  `kind` varchar(100) NOT NULL,
  `name` varchar(100) NOT NULL,
  `scope` varchar(100) NOT NULL,
  PRIMARY KEY (`user_id`,`application`,`kind`,`name`,`scope`),
  KEY `purlin_user_assignments_name_67d471_idx` (`name`),
  CONSTRAINT `purlin_user_assignments_user_id_9bffdb_fkey` FOREIGN KEY (`user_id`) REFERENCES `purlin_users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_user_assignments` VALUES
(1,'','permission','sample.read','');
CREATE TABLE `purlin_users` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `name` varchar(100) NOT NULL,
  `email` varchar(254) NOT NULL,
  `username` varchar(50) DEFAULT NULL,
  `admin` tinyint(1) NOT NULL DEFAULT 0,
  `disabled` tinyint(1) NOT NULL DEFAULT 0,
  `password_hash` varchar(255) DEFAULT NULL,
  `language` varchar(35) DEFAULT NULL,
  `time_zone` varchar(64) DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `purlin_users_email_388545_key` (`email`),
  UNIQUE KEY `purlin_users_username_c65ca4_key` (`username`)
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_users` VALUES
(1,'ann','ann@example.com',NULL,0,0,'$argon2id$v=19$m=19456,t=2,p=1$U6qgVp4VTZGTv2P8SSSs/A$tidNx49H3KGn9eNIdblD5IRLtgkSbKxMoe+GG4HlzHc',NULL,NULL),
(2,'bob','bob@example.com',NULL,0,0,'$argon2id$v=19$m=19456,t=2,p=1$WZvsuhvXEScmENcwsDnr1Q$vVezL4l9bQxCDzuH5nesvbedYR/dFBGQtM7gELkWKgE',NULL,NULL);
CREATE TABLE `sample` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `owner_id` bigint(20) NOT NULL,
  `title` varchar(40) NOT NULL,
  `body` longtext NOT NULL,
  `days` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(`days`)),
  `count` bigint(20) NOT NULL,
  `big` bigint(20) NOT NULL,
  `ratio` double NOT NULL,
  `price` decimal(10,2) NOT NULL,
  `total` decimal(19,2) NOT NULL,
  `paid` tinyint(1) NOT NULL,
  `day` date NOT NULL,
  `hour` time NOT NULL,
  `moment` datetime(3) NOT NULL,
  `extra` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(`extra`)),
  `blob` longblob NOT NULL,
  PRIMARY KEY (`id`),
  KEY `sample_owner_id_d0de48_idx` (`owner_id`),
  CONSTRAINT `sample_owner_id_d0de48_fkey` FOREIGN KEY (`owner_id`) REFERENCES `purlin_users` (`id`) ON DELETE NO ACTION
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `sample` VALUES
(1,1,'ship it 🚢','007','[\"mon\",\"fri\"]',-3,4611686018427387905,0.1,71.43,12345678901234567.89,0,'2025-03-01','09:30:00','2025-03-01 09:30:00.005','{\"list\":[1,\"é\"]}',0x00FF);
CREATE TABLE `sample_labels` (
  `sample_id` bigint(20) NOT NULL,
  `label_id` varchar(36) NOT NULL,
  PRIMARY KEY (`sample_id`,`label_id`),
  KEY `sample_labels_label_id_83e866_idx` (`label_id`),
  CONSTRAINT `sample_labels_label_id_83e866_fkey` FOREIGN KEY (`label_id`) REFERENCES `label` (`id`) ON DELETE CASCADE,
  CONSTRAINT `sample_labels_sample_id_9f198e_fkey` FOREIGN KEY (`sample_id`) REFERENCES `sample` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `sample_labels` VALUES
(1,'00000000-0000-7000-8000-000000000001');
