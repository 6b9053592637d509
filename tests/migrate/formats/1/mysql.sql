SET foreign_key_checks = 0;
CREATE TABLE `label` (
  `id` varchar(36) NOT NULL,
  `name` varchar(255) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `label_name_39b474_key` (`name`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `label` VALUES
('00000000-0000-7000-8000-000000000001','first');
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
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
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
) ENGINE=InnoDB AUTO_INCREMENT=6 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_migrations` VALUES
(1,'purlin','0001_tables','5787a424c59d2d5060dfcf16e68ae6217c1dcd2ad8c97deda27ab9e202f33f71','[{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"max\":64,\"name\":\"token_hash\",\"type\":\"text\"},{\"name\":\"data\",\"type\":\"text\"},{\"name\":\"started_at\",\"type\":\"instant\"},{\"name\":\"expires_at\",\"type\":\"instant\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":true,\"indexes\":[{\"columns\":[\"token_hash\"],\"unique\":true},{\"columns\":[\"expires_at\"],\"unique\":false}],\"key\":[\"id\"],\"model\":\"purlinSession\",\"table\":\"purlin_sessions\"},{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"max\":60,\"name\":\"from_model\",\"namesModel\":true,\"type\":\"text\"},{\"max\":255,\"name\":\"from_key\",\"type\":\"text\"},{\"max\":60,\"name\":\"type\",\"type\":\"text\"},{\"max\":60,\"name\":\"to_model\",\"namesModel\":true,\"type\":\"text\"},{\"max\":255,\"name\":\"to_key\",\"type\":\"text\"},{\"name\":\"position\",\"type\":\"integer\"},{\"name\":\"comment\",\"optional\":true,\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":true,\"indexes\":[{\"columns\":[\"from_model\",\"from_key\",\"type\",\"to_model\",\"to_key\"],\"unique\":true},{\"columns\":[\"to_model\",\"to_key\"],\"unique\":false}],\"key\":[\"id\"],\"model\":\"purlinLink\",\"table\":\"purlin_links\"},{\"columns\":[{\"max\":60,\"name\":\"model\",\"namesModel\":true,\"type\":\"text\"},{\"max\":255,\"name\":\"row_key\",\"type\":\"text\"},{\"max\":35,\"name\":\"language\",\"type\":\"text\"},{\"max\":100,\"name\":\"name\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[{\"columns\":[\"model\",\"name\"],\"unique\":false}],\"key\":[\"model\",\"row_key\",\"language\",\"name\"],\"model\":\"purlinTag\",\"table\":\"purlin_tags\"},{\"columns\":[{\"max\":60,\"name\":\"model\",\"namesModel\":true,\"type\":\"text\"},{\"max\":255,\"name\":\"row_key\",\"type\":\"text\"},{\"max\":100,\"name\":\"name\",\"type\":\"text\"},{\"name\":\"value\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[],\"key\":[\"model\",\"row_key\",\"name\"],\"model\":\"purlinProperty\",\"table\":\"purlin_properties\"}]',4,NULL,'2026-12-20 08:18:52.155'),
(2,'purlin','0002_submissions','7301f9ddab81a257cb6937cacaf09c4881cbf3ae5d7cadeddae5b1f8da0faa3b','[{\"columns\":[{\"max\":64,\"name\":\"mark\",\"type\":\"text\"},{\"name\":\"outcome\",\"optional\":true,\"type\":\"json\"},{\"name\":\"sent_at\",\"type\":\"instant\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[{\"columns\":[\"sent_at\"],\"unique\":false}],\"key\":[\"mark\"],\"model\":\"purlinSubmission\",\"table\":\"purlin_submissions\"}]',1,NULL,'2026-12-20 08:18:52.570'),
(3,'auth','0001_tables','e68bd0bfe00c7fa037e9c587200051b9c9f5eaef426b3537160e73ae389ffba3','[{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"max\":100,\"name\":\"name\",\"type\":\"text\"},{\"max\":254,\"name\":\"email\",\"type\":\"text\"},{\"default\":false,\"name\":\"admin\",\"type\":\"boolean\"},{\"default\":false,\"name\":\"disabled\",\"type\":\"boolean\"},{\"max\":255,\"name\":\"password_hash\",\"optional\":true,\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":true,\"indexes\":[{\"columns\":[\"email\"],\"unique\":true}],\"key\":[\"id\"],\"model\":\"user\",\"table\":\"purlin_users\"},{\"columns\":[{\"name\":\"user_id\",\"type\":\"integer\"},{\"max\":100,\"name\":\"name\",\"type\":\"text\"},{\"default\":\"\",\"max\":100,\"name\":\"scope\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[{\"columns\":[\"user_id\"],\"onDelete\":\"cascade\",\"to\":\"purlin_users\"}],\"increment\":false,\"indexes\":[],\"key\":[\"user_id\",\"name\",\"scope\"],\"model\":\"userPermission\",\"table\":\"purlin_user_permissions\"},{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"name\":\"user_id\",\"type\":\"integer\"},{\"max\":64,\"name\":\"token_hash\",\"type\":\"text\"},{\"name\":\"started_at\",\"type\":\"instant\"},{\"name\":\"seen_at\",\"type\":\"instant\"}],\"do\":\"createTable\",\"foreignKeys\":[{\"columns\":[\"user_id\"],\"onDelete\":\"cascade\",\"to\":\"purlin_users\"}],\"increment\":true,\"indexes\":[{\"columns\":[\"token_hash\"],\"unique\":true},{\"columns\":[\"seen_at\"],\"unique\":false}],\"key\":[\"id\"],\"model\":\"signIn\",\"table\":\"purlin_sign_ins\"}]',3,NULL,'2026-12-20 08:18:52.725'),
(4,'','1_samples','8d8e47a512ceb7657d0b0fea0bfe8daf47835a0d1944998023248017e1ea0207','[{\"columns\":[{\"name\":\"id\",\"type\":\"integer\"},{\"name\":\"owner_id\",\"type\":\"integer\"},{\"max\":40,\"name\":\"title\",\"type\":\"text\"},{\"name\":\"body\",\"type\":\"text\"},{\"name\":\"days\",\"type\":\"json\"},{\"name\":\"count\",\"type\":\"integer\"},{\"name\":\"big\",\"type\":\"bigint\"},{\"name\":\"ratio\",\"type\":\"float\"},{\"name\":\"price\",\"precision\":10,\"scale\":2,\"type\":\"decimal\"},{\"name\":\"total\",\"precision\":19,\"scale\":2,\"type\":\"decimal\"},{\"name\":\"paid\",\"type\":\"boolean\"},{\"name\":\"day\",\"type\":\"date\"},{\"name\":\"hour\",\"type\":\"time\"},{\"name\":\"moment\",\"type\":\"instant\"},{\"name\":\"extra\",\"type\":\"json\"},{\"name\":\"blob\",\"type\":\"bytes\"}],\"do\":\"createTable\",\"foreignKeys\":[{\"columns\":[\"owner_id\"],\"onDelete\":\"restrict\",\"to\":\"purlin_users\"}],\"increment\":true,\"indexes\":[],\"key\":[\"id\"],\"model\":\"sample\",\"table\":\"sample\"},{\"columns\":[{\"name\":\"id\",\"type\":\"uuid\"},{\"max\":255,\"name\":\"name\",\"type\":\"text\"}],\"do\":\"createTable\",\"foreignKeys\":[],\"increment\":false,\"indexes\":[{\"columns\":[\"name\"],\"unique\":true}],\"key\":[\"id\"],\"model\":\"label\",\"table\":\"label\"},{\"columns\":[{\"name\":\"sample_id\",\"type\":\"integer\"},{\"name\":\"label_id\",\"type\":\"uuid\"}],\"do\":\"createTable\",\"foreignKeys\":[{\"columns\":[\"sample_id\"],\"onDelete\":\"cascade\",\"to\":\"sample\"},{\"columns\":[\"label_id\"],\"onDelete\":\"cascade\",\"to\":\"label\"}],\"increment\":false,\"indexes\":[],\"key\":[\"sample_id\",\"label_id\"],\"model\":\"sample_labels\",\"table\":\"sample_labels\"}]',3,NULL,'2026-12-20 08:18:52.932'),
(5,'','2_first_label','549ef2852890547bf38a5f0290840c726384ec1aa984963438ecb6e985826b1d','[{\"do\":\"data\",\"title\":\"Add the first label\"}]',1,NULL,'2026-12-20 08:18:53.052');
CREATE TABLE `purlin_properties` (
  `model` varchar(60) NOT NULL,
  `row_key` varchar(255) NOT NULL,
  `name` varchar(100) NOT NULL,
  `value` longtext NOT NULL,
  PRIMARY KEY (`model`,`row_key`,`name`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
CREATE TABLE `purlin_sessions` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `token_hash` varchar(64) NOT NULL,
  `data` longtext NOT NULL,
  `started_at` datetime(3) NOT NULL,
  `expires_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `purlin_sessions_token_hash_1e890f_key` (`token_hash`),
  KEY `purlin_sessions_expires_at_de61f8_idx` (`expires_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
CREATE TABLE `purlin_sign_ins` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `user_id` bigint(20) NOT NULL,
  `token_hash` varchar(64) NOT NULL,
  `started_at` datetime(3) NOT NULL,
  `seen_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `purlin_sign_ins_token_hash_755ab7_key` (`token_hash`),
  KEY `purlin_sign_ins_seen_at_23f785_idx` (`seen_at`),
  KEY `purlin_sign_ins_user_id_7e8f13_idx` (`user_id`),
  CONSTRAINT `purlin_sign_ins_user_id_7e8f13_fkey` FOREIGN KEY (`user_id`) REFERENCES `purlin_users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
CREATE TABLE `purlin_submissions` (
  `mark` varchar(64) NOT NULL,
  `outcome` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(`outcome`)),
  `sent_at` datetime(3) NOT NULL,
  PRIMARY KEY (`mark`),
  KEY `purlin_submissions_sent_at_2b560d_idx` (`sent_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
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
CREATE TABLE `purlin_user_permissions` (
  `user_id` bigint(20) NOT NULL,
  `name` varchar(100) NOT NULL,
  `scope` varchar(100) NOT NULL DEFAULT '',
  PRIMARY KEY (`user_id`,`name`,`scope`),
  CONSTRAINT `purlin_user_permissions_user_id_3f3e77_fkey` FOREIGN KEY (`user_id`) REFERENCES `purlin_users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_user_permissions` VALUES
(1,'sample.read','');
CREATE TABLE `purlin_users` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `name` varchar(100) NOT NULL,
  `email` varchar(254) NOT NULL,
  `admin` tinyint(1) NOT NULL DEFAULT 0,
  `disabled` tinyint(1) NOT NULL DEFAULT 0,
  `password_hash` varchar(255) DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `purlin_users_email_388545_key` (`email`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
INSERT INTO `purlin_users` VALUES
(1,'ann','ann@example.com',0,0,'$argon2id$v=19$m=19456,t=2,p=1$Lr11Yq3pd4IKZI8cH0LUrQ$TmlkepwzMKMuanYvJWDHK9vrz1ZZFgWwnuDkjjiimRw');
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
