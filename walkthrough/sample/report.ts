import { linq } from "linqua";
import { customers, orders } from "./data.js";

// Hover over `g`. Misspell `freight`. Type a dot after `o`.
const topCities = linq`
  from c in ${customers}
  join o in ${orders} on c.id equals o.customerId
  where o.freight > 100
  group o by c.city into g
  let total = g.sum(o => o.freight)
  orderby total descending
  take 5
  select { city: g.key, total }
`;

// The rows keep their type out here.
for (const { city, total } of topCities) console.log(city, total.toFixed(2));
