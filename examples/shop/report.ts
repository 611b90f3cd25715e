import { linq } from "linqua";
import { customers, orders } from "./data.js";

const minimum = 10;

const topCities = linq`
  from c in ${customers}
  join o in ${orders} on c.id equals o.customerId
  where o.freight > ${minimum}
  group o by c.city into g
  let total = g.sum(o => o.freight)
  orderby total descending
  select { city: g.key, total }
`;

for (const { city, total } of topCities) console.log(`${city}: ${total.toFixed(2)}`);
