import type { Migration } from 'purlin/migrate'

export declare const tables: Migration
