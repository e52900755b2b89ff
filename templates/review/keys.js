// The marking page's keyboard. Everything also works without it.

const form = document.getElementById("mark");
const reuse = document.getElementById("reuse");
let isEdited = false;

addEventListener("keydown", (event) => {
  const { key, target } = event;
  const isTyping = target.matches("textarea, input:not([type=checkbox])");
  const isIdle = target === document.body || (form?.contains(target) && target.matches("select"));
  if (key === "Escape") return target.blur();
  if (key === "Enter" && form && (event.ctrlKey || event.metaKey || isIdle)) {
    event.preventDefault();
    return form.requestSubmit();
  }
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  const control = [...document.querySelectorAll("[data-key]")].find((each) => each.dataset.key === key);
  if (!control) return;
  event.preventDefault();
  control.focus({ preventScroll: true });
  if (control.matches("a, [type=checkbox]")) control.click();
});

if (reuse) {
  const { comment } = form.elements;
  let typed = comment.value; // so that going through the list replaces only the last choice
  comment.addEventListener("input", () => (typed = comment.value));
  reuse.addEventListener("change", () => (comment.value = `${typed}\n${reuse.value}`.trim()));
}

form?.addEventListener("input", () => (isEdited = true));
form?.addEventListener("submit", () => (isEdited = false));
addEventListener("beforeunload", (event) => isEdited && event.preventDefault());
