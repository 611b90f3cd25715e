create table customers (id integer primary key, name text not null, city text);

create table orders (
  id integer primary key,
  customer_id integer not null references customers (id),
  placed_on date not null,
  freight real not null
);

insert into customers values (1, 'Harbour Books', 'Lisbon'), (2, 'Maple Tools', 'Toronto'), (3, 'Roaming Tea', null);

insert into orders values (1, 1, '2025-01-06', 32.5), (2, 1, '2025-02-17', 8), (3, 2, '2025-02-20', 240);
