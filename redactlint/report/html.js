const filter = document.getElementById("filter");
const [words, kind, said] = filter.querySelectorAll("input, select, output");
const files = [...document.querySelectorAll(".file")];
filter.hidden = files.length < 2;
filter.addEventListener("input", () => {
  const wanted = words.value.toLowerCase().split(/\s+/);
  for (const file of files) {
    const text = `${file.querySelector("b").textContent} ${file.dataset.rules}`.toLowerCase();
    file.hidden = !wanted.every((word) => text.includes(word)) || !["", file.dataset.kind].includes(kind.value);
  }
  said.value = `${files.filter((file) => !file.hidden).length} of ${files.length} shown`;
});
addEventListener("beforeprint", () => files.forEach((file) => (file.open = true)));
