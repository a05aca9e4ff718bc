import { isSupabaseFile } from "../migrations.js";
import type { Step } from "../postgres-steps.js";

const TIMES = "created_at timestamptz default now(), updated_at timestamptz default now()";
const ID = "id uuid primary key default gen_random_uuid()";

/** By their qualified names, with the columns that applications' policies, triggers and views use. */
const TABLES = {
  "auth.users": `${ID}, instance_id uuid, aud varchar(255), role varchar(255), email varchar(255),
    encrypted_password varchar(255), email_confirmed_at timestamptz, invited_at timestamptz,
    confirmation_token varchar(255), confirmation_sent_at timestamptz, recovery_token varchar(255),
    recovery_sent_at timestamptz, email_change_token_new varchar(255), email_change_token_current varchar(255),
    email_change varchar(255), email_change_sent_at timestamptz, email_change_confirm_status smallint,
    last_sign_in_at timestamptz, raw_app_meta_data jsonb, raw_user_meta_data jsonb, is_super_admin boolean,
    phone text unique, phone_confirmed_at timestamptz, phone_change text, phone_change_token varchar(255),
    phone_change_sent_at timestamptz, confirmed_at timestamptz, banned_until timestamptz,
    reauthentication_token varchar(255), reauthentication_sent_at timestamptz, is_sso_user boolean,
    deleted_at timestamptz, is_anonymous boolean, ${TIMES}`,
  "auth.identities": `${ID}, provider_id text, user_id uuid, identity_data jsonb, provider text, email text,
    last_sign_in_at timestamptz, ${TIMES}`,
  "auth.sessions": `${ID}, user_id uuid, factor_id uuid, aal text, not_after timestamptz, refreshed_at timestamp,
    user_agent text, ip inet, tag text, ${TIMES}`,
  "auth.mfa_factors": `${ID}, user_id uuid, friendly_name text, factor_type text, status text, ${TIMES}`,
  "auth.audit_log_entries": `${ID}, instance_id uuid, payload json, ip_address varchar(64), created_at timestamptz`,
  "storage.buckets": `id text primary key, name text, owner uuid, owner_id text, public boolean default false,
    avif_autodetection boolean, file_size_limit bigint, allowed_mime_types text[], ${TIMES}`,
  "storage.objects": `${ID}, bucket_id text, name text, owner uuid, owner_id text, metadata jsonb, user_metadata jsonb,
    path_tokens text[], version text, last_accessed_at timestamptz, ${TIMES}`,
  "realtime.messages": `${ID}, topic text, extension text, payload jsonb, event text, private boolean,
    inserted_at timestamp, updated_at timestamp`,
  "vault.secrets": `${ID}, name text, description text, secret text, key_id uuid, nonce bytea, ${TIMES}`,
  "vault.decrypted_secrets": `${ID}, name text, description text, secret text, decrypted_secret text, ${TIMES}`,
};

const FUNCTIONS = {
  "auth.uid": "() returns uuid",
  "auth.role": "() returns text",
  "auth.email": "() returns text",
  "auth.jwt": "() returns jsonb",
  "storage.foldername": "(name text) returns text[]",
  "storage.filename": "(name text) returns text",
  "storage.extension": "(name text) returns text",
  "realtime.topic": "() returns text",
  "vault.create_secret": "(new_secret text, new_name text = null, new_description text = '') returns uuid",
  "supabase_functions.http_request": "() returns trigger",
};

const OBJECTS = [
  ...Object.entries(TABLES).map(([name, columns]) => ({ name, sql: `create table ${name} (${columns})` })),
  ...Object.entries(FUNCTIONS).map(([name, signature]) => ({
    name,
    sql: `create function ${name}${signature} language plpgsql stable as 'begin return null; end'`,
  })),
];
const SCHEMAS = "auth storage extensions realtime vault supabase_functions graphql graphql_public pgsodium".split(" ");
const ROLES = "anon authenticated service_role authenticator supabase_admin supabase_auth_admin".split(" ");

/** The SQL that makes what the steps expect of Supabase and do not make themselves. Empty if they are not for it. */
export function supabaseSetup(steps: Step[]): string[] {
  const text = steps.map(({ sql }) => sql.replace(/--.*|"/g, "")).join(";");
  const has = (pattern: string) => new RegExp(String.raw`\b${pattern.replaceAll(" ", "\\s+")}\b`, "i").test(text);
  const schemas = SCHEMAS.filter((name) => !has(`create schema ${name}`));
  const objects = OBJECTS.filter(({ name }) => {
    const [schema = "", own] = name.split(".");
    const isOwn = has(`create (or replace )?(table|view|function) (if not exists )?${schema}\\.${own}`);
    // A script that makes the schema may fill it under a search path.
    const mayBeOwn = has(`create schema if not exists ${schema}`) && has(`create table (if not exists )?${own}`);
    return schemas.includes(schema) && has(`${schema}\\.${own}`) && !isOwn && !mayBeOwn;
  });
  const lacksExtensions =
    has("(schema extensions|extensions\\.\\w+\\(?)") && !has("create schema (if not exists )?extensions");
  if (objects.length === 0 && !lacksExtensions && !steps.some(({ script }) => isSupabaseFile(script.file))) return [];

  return [
    ...schemas.map((name) => `create schema ${name}`),
    ...ROLES.map((name) => `create role ${name}`),
    ...objects.map(({ sql }) => sql),
    ...["uuid-ossp", "pgcrypto"]
      .filter((name) => schemas.includes("extensions") && !has(`create extension ${name}`))
      .map((name) => `create extension "${name}" schema extensions`),
    "create publication supabase_realtime",
  ];
}
