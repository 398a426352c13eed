// The dialog in which the reviewer chooses a policy and gives the terms to withhold.

import { byId, element, fill, onPress } from "./dom.js";
import { asSentence, get, post } from "./requests.js";

function asBase64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.slice(reader.result.indexOf(",") + 1));
    reader.onerror = () => reject(new Error("the list could not be read"));
    reader.readAsDataURL(file);
  });
}

export async function openSettings() {
  const { policy, policies, typed, uploaded } = await get("settings");
  const choices = policies.map(({ name, about }) => {
    const radio = element("input", { type: "radio", name: "policy", value: name, checked: name === policy });
    return element("label", {}, radio, " ", element("b", {}, name), " ", element("span", { class: "soft" }, about));
  });
  fill(byId("policies"), element("legend", {}, "Policy"), choices);
  byId("typed").value = typed;
  byId("upload").value = "";
  byId("keep-upload").checked = Boolean(uploaded);
  byId("keep-upload-row").hidden = !uploaded;
  byId("settings-error").hidden = true;
  byId("settings").showModal();
  byId("policies").querySelector(":checked").focus();
}

// `onSaved` is given the new overview.
export function setUpSettings(onSaved) {
  onPress("close-settings", () => byId("settings").close());
  byId("upload").addEventListener("change", () => (byId("keep-upload-row").hidden = true));
  onPress("save-settings", async () => {
    try {
      const chosen = { policy: byId("policies").querySelector(":checked").value, typed: byId("typed").value };
      const [file] = byId("upload").files;
      if (file) chosen.uploaded = { name: file.name, data: await asBase64(file) };
      else if (!byId("keep-upload").checked) chosen.uploaded = null;
      const overview = await post("settings", chosen);
      byId("settings").close();
      onSaved(overview);
    } catch (error) {
      Object.assign(byId("settings-error"), { hidden: false, textContent: asSentence(error) });
    }
  });
}
