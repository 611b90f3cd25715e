create table categories (id integer primary key, name text not null unique);

create table products (
  id integer primary key,
  name text not null,
  category_id integer not null references categories (id),
  price real not null,
  units_on_order integer not null,
  discontinued boolean not null
);

insert into categories values (1, 'Tea'), (2, 'Coffee'), (3, 'Spices');

insert into products (name, category_id, price, units_on_order, discontinued) values
  ('Assam', 1, 6.5, 40, false), ('Ceylon', 1, 5.9, 0, false), ('Darjeeling', 1, 11, 10, false),
  ('Earl Grey', 1, 6.2, 0, false), ('Genmaicha', 1, 7.4, 0, false), ('Jasmine', 1, 8.8, 25, false),
  ('Lapsang', 1, 9.1, 0, true), ('Matcha', 1, 24, 5, false), ('Oolong', 1, 12.5, 0, false),
  ('Rooibos', 1, 4.8, 0, false), ('Sencha', 1, 9.6, 15, false), ('Yunnan', 1, 10.2, 0, false),
  ('Bourbon', 2, 13, 0, false), ('Espresso', 2, 9.9, 60, false), ('Geisha', 2, 38, 0, false),
  ('Java', 2, 11.5, 0, true), ('Kona', 2, 29, 8, false), ('Mocha', 2, 14.2, 0, false),
  ('Cardamom', 3, 7.9, 12, false), ('Cinnamon', 3, 3.2, 0, false), ('Nutmeg', 3, 4.1, 0, false),
  ('Saffron', 3, 42, 3, false), ('Sumac', 3, 3.8, 0, false), ('Vanilla', 3, 18.5, 0, false);
