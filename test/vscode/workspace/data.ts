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
