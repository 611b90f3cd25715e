// The schema of the stored models. They were written by the scaffolder of each release, and are never written again.
export function storedSchema(dialect) {
  const isSqlite = dialect === "sqlite";
  return `
    ${isSqlite ? "" : "create type role as enum ('admin', 'subadmin');"}
    create table users (id integer primary key, name text not null unique, big bigint, seen timestamp, meta json, revision integer,
      roles ${isSqlite ? "text" : "role[]"}, ids ${isSqlite ? "text" : "uuid[]"});
    create table profiles (user_id integer primary key references users, bio text not null default '');
    create table groups (code text primary key);
    create table memberships (user_id integer not null references users, code text not null references groups, primary key (user_id, code));
    create table posts (id integer primary key, author_id integer not null references users, group_code text);
    create view names as select name from users;
    ${isSqlite ? "" : "create function twice(n integer) returns integer language sql as 'select n * 2';"}
    insert into users values (1, 'Ada', 5, '2024-01-02 03:04:05', '{"theme":"dark"}', 1, '{subadmin}', null);
    insert into groups values ('g'); insert into memberships values (1, 'g'); insert into posts values (1, 1, 'g'), (2, 1, 'gone');`;
}
