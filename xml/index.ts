export { xml, type XmlContent, type XmlValue } from "./content.js";
export { XmlDocument } from "./document.js";
export { XmlElement, type XmlAttribute } from "./element.js";
export { XmlError } from "./errors.js";
export { parseXml, readXml } from "./read.js";
