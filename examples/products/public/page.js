const $ = (selector) => document.querySelector(selector);
const element = (name, properties) => Object.assign(document.createElement(name), properties);
const fields = [...$("fieldset").elements];

/** Gives the reply's body with its status, which is 0 if there was no reply. */
async function ask(url, options) {
  const response = await fetch(url, options).catch(() => undefined);
  if (!response) return { status: 0, body: { message: "The server cannot be reached." } };
  return { status: response.status, body: await response.json() };
}

const { body: categories } = await ask("/categories");
for (const select of [$("#filter"), $("#categoryId")])
  select.append(...categories.map(({ id, name }) => new Option(name, id)));

/** The text of each column. */
const textsOf = (product) => ({
  name: product.name,
  categoryId: categories.find(({ id }) => id === product.categoryId).name,
  price: product.price.toFixed(2),
  unitsOnOrder: product.unitsOnOrder,
  discontinued: product.discontinued ? "Discontinued" : "On sale",
});

// The grid. Its state is the parameters of `toPage`, to which an empty value is no filter.

let view = { categoryId: "", sort: "name", page: 1 };

async function show(changes) {
  const wanted = (view = { ...view, ...changes });
  const { status, body } = await ask(`/products?${new URLSearchParams(view)}`);
  if (wanted !== view) return;
  $("#failure").textContent = body.message ?? "";
  if (status !== 200) return;
  const { rows, total, page, pages } = body;
  // An edit can take the last row off the last page.
  if (page > 1 && rows.length === 0) return show({ page: page - 1 });

  $("tbody").replaceChildren();
  for (const product of rows) {
    const row = $("tbody").insertRow();
    for (const text of Object.values(textsOf(product))) row.insertCell().textContent = text;
    const button = element("button", { textContent: "Edit", ariaLabel: `Edit ${product.name}` });
    button.onclick = () => edit(product);
    row.insertCell().append(button);
  }
  for (const { dataset, parentElement } of document.querySelectorAll("[data-sort]"))
    parentElement.ariaSort = { [dataset.sort]: "ascending", [`-${dataset.sort}`]: "descending" }[view.sort] ?? null;
  $("#position").textContent = `Page ${page} of ${Math.max(pages, 1)}, ${total} in all`;
  $("#previous").disabled = page <= 1;
  $("#next").disabled = page >= pages;
}

$("#filter").onchange = ({ target }) => show({ categoryId: target.value, page: 1 });
$("#previous").onclick = () => show({ page: Math.max(view.page - 1, 1) });
$("#next").onclick = () => show({ page: view.page + 1 });
$("thead").onclick = ({ target }) => {
  const { sort } = target.dataset;
  if (sort) show({ sort: view.sort === sort ? `-${sort}` : sort, page: 1 });
};

// The form. It sends the row back as it was read too, so that the server can tell what changed, and who changed it.

function edit(original, values = original) {
  for (const field of fields) field[field.type === "checkbox" ? "checked" : "value"] = values[field.id];
  showIssues([]);
  setConflicted(false);
  $("form").onsubmit = (event) => {
    event.preventDefault();
    save({ ...original, ...Object.fromEntries(fields.map((field) => [field.id, valueOf(field)])) }, original);
  };
  if (!$("dialog").open) $("dialog").showModal();
}

function valueOf({ id, type, value, checked }) {
  if (type === "checkbox") return checked;
  return id === "name" ? value : value === "" ? null : Number(value);
}

async function save(edited, original) {
  $("#save").disabled = true;
  const { status, body } = await ask("/products", { method: "PUT", body: JSON.stringify({ edited, original }) });
  $("#save").disabled = false;
  if (status === 200) $("dialog").close();
  else if (status === 409) showConflict(original, body);
  else showIssues(body.issues ?? [body]);
}

function showIssues(issues) {
  for (const place of document.querySelectorAll("form .error")) place.textContent = "";
  for (const { column, message } of issues) ($(`#${column}-error`) ?? $("#form-error")).append(`${message} `);
  for (const field of fields) field.ariaInvalid = issues.some(({ column }) => column === field.id);
  $("[aria-invalid=true]")?.focus();
}

function showConflict(original, { mine, theirs }) {
  const [was, now] = [original, theirs].map(textsOf);
  const changes = fields
    .filter(({ id }) => original[id] !== theirs[id])
    .map(({ id, labels }) => element("li", { textContent: `${labels[0].textContent}: ${was[id]} → ${now[id]}` }));
  $("#conflict ul").replaceChildren(...changes);
  showIssues([]);
  setConflicted(true);
  $("#mine").focus();
  // Either way their row is the new original, so a third edit would be a conflict again.
  $("#theirs").onclick = () => edit(theirs);
  $("#mine").onclick = () => {
    edit(theirs, mine);
    save(mine, theirs);
  };
}

function setConflicted(isConflicted) {
  $("#conflict").hidden = !isConflicted;
  $("#save").hidden = $("fieldset").disabled = isConflicted;
}

$("#cancel").onclick = () => $("dialog").close();
$("dialog").onclose = () => show();
await show();
