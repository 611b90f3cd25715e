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
  status: "open" | "shipped";
}

export const customers: Customer[] = [
  { id: 1, name: "Fjord Foods", city: "Oslo", region: null },
  { id: 2, name: "Nordic Nuts", city: "Oslo", region: null },
  { id: 3, name: "Maple Market", city: "Toronto", region: "ON" },
  { id: 4, name: "Lima Limes", city: "Lima", region: "LIM" },
];

export const orders: Order[] = [
  { customerId: 1, freight: 120, status: "shipped" },
  { customerId: 2, freight: 75, status: "open" },
  { customerId: 3, freight: 240, status: "shipped" },
  { customerId: 3, freight: 8, status: "open" },
  { customerId: 4, freight: 31, status: "shipped" },
];

export function isLarge(order: Order): boolean {
  return order.freight > 100;
}
