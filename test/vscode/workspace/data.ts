export interface Customer {
  id: number;
  /** The company's registered name. */
  name: string;
  city: string;
  region: string | null;
}

export interface Order {
  customerId: number;
  /** The cost of shipping, in dollars. */
  freight: number;
  shipped: Date | null;
}

export const customers: Customer[] = [];
export const orders: Order[] = [];

export const books = [{ title: "Dune", year: 1965, tags: ["desert"] }];
export const isNew = (book: { year: number }) => book.year > 2000;
export const shop = { orders: [{ id: 1, total: 5 }], ordersByDay: [1] };
