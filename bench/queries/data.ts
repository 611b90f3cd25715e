export interface Customer {
  readonly id: number;
  readonly name: string;
  readonly city: string;
}

export interface Line {
  readonly product: number;
  readonly quantity: number;
}

export interface Order {
  readonly id: number;
  readonly customerId: number;
  readonly country: string;
  readonly year: number;
  readonly freight: number;
  readonly lines: Line[];
}

export interface Data {
  readonly customers: Customer[];
  readonly orders: Order[];
}

export const ORDERS = 300_000;
const ORDERS_PER_CUSTOMER = 15;

/** The same data in every process. */
export function makeData(orderCount: number): Data {
  let state = 1;
  const below = (bound: number): number => (state = (state * 48_271) % 2_147_483_647) % bound;
  const word = (): string => String.fromCharCode(...Array.from({ length: 5 + below(6) }, () => 97 + below(26)));
  const countries = Array.from({ length: 50 }, word);
  const cities = Array.from({ length: 500 }, word);
  const customers = Array.from({ length: Math.ceil(orderCount / ORDERS_PER_CUSTOMER) }, (_, index) => ({
    id: index + 1,
    name: word(),
    city: cities[below(cities.length)]!,
  }));
  const orders = Array.from({ length: orderCount }, (_, index) => ({
    id: index + 1,
    customerId: 1 + below(customers.length),
    country: countries[below(countries.length)]!,
    year: 2000 + below(25),
    freight: (1 + below(100_000)) / 100,
    lines: Array.from({ length: 1 + below(4) }, () => ({ product: below(1000), quantity: 1 + below(20) })),
  }));
  return { customers, orders };
}
