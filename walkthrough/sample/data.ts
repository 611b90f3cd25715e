export const customers = [
  { id: 1, name: "Harbour Books", city: "Lisbon" },
  { id: 2, name: "North Mill", city: "Oslo" },
  { id: 3, name: "Tagus Tiles", city: "Lisbon" },
];

export const orders = [
  { id: 10, customerId: 1, freight: 140.5 },
  { id: 11, customerId: 2, freight: 310 },
  { id: 12, customerId: 3, freight: 220 },
  { id: 13, customerId: 3, freight: 18 },
];
