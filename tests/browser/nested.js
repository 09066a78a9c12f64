// Programs that make the source reader recurse: for each language, a text for any depth.

const times = (depth, piece) => Array.from({ length: depth }, (_, at) => piece(at)).join("");
const inside = (depth, before, core, after) => before.repeat(depth) + core + after.repeat(depth);
const indented = (depth, line) => times(depth + 1, (at) => `${" ".repeat(at)}${at < depth ? line : "x = me"}\n`);

/** Each gives `statements` for a thread that has a number `me` and shares `x`, the `functions` that it calls, or `setUp` code. */
const BRACED = {
  brackets: (depth) => ({ statements: `x = ${inside(depth, "(x + ", "me", ")")};` }),
  sum: (depth) => ({ statements: `x = me${" + x".repeat(depth)};` }),
  sumInBrackets: (depth) => ({ statements: `x = ${inside(50, "(", `me${" + x".repeat(depth)}`, ")")};` }),
  conjunction: (depth) => ({ statements: `if (x == 0${" && x != 7".repeat(depth)}) x = me;` }),
  choices: (depth) => ({ statements: `x = ${"x == 7 ? 0 : ".repeat(depth)}me;` }),
  branches: (depth) => ({ statements: inside(depth, "if (x != 7) {", "x = me;", "}") }),
  elseIfs: (depth) => ({ statements: `${"if (x == 7) x = 0; else ".repeat(depth)}x = me;` }),
  returns: (depth) => ({ statements: `${"if (x == 7) return RESULT;".repeat(depth)}x = me;` }),
  cases: (depth) => ({ statements: `switch (x) { ${times(depth, (at) => `case ${at}: x = me; break;`)} }` }),
  loops: (depth) => ({ statements: inside(depth, "while (x == 7) {", "x = me;", "}") }),
  growingValue: (depth) => ({ statements: `int v = x; ${"v = v / 2 + 1;".repeat(depth)} x = v;` }),
  arguments: (depth) => ({ functions: "STATIC int f(int v) { return v + x; }", statements: `x = ${inside(depth, "f(", "me", ")")};` }),
  calls: (depth) => ({
    functions: `STATIC int f0() { return x; } ${times(depth, (at) => `STATIC int f${at + 1}() { return f${at}(); }\n`)}`,
    statements: `x = f${depth}();`,
  }),
  callsInBranches: (depth) => ({
    functions: `STATIC void f0() { x = 1; } ${times(depth, (at) => `STATIC void f${at + 1}() { ${inside(20, "if (x != 7) ", `f${at}();`, "")} }\n`)}`,
    statements: `f${depth}();`,
  }),
  recursion: (depth) => ({ functions: "STATIC int f(int v) { return v == 0 ? 0 : f(v - 1); }", setUp: `x = f(${depth});` }),
};

const C = {
  ...BRACED,
  macros: (depth) => ({ functions: "#define F(v) v", statements: `x = ${inside(depth, "F(", "me", ")")};` }),
  structs: (depth) => ({
    functions: `struct S0 { int v; }; ${times(depth, (at) => `struct S${at + 1} { struct S${at} v; };\n`)} struct S${depth} s;`,
    setUp: `struct S${depth} t = s;`,
  }),
  list: (depth) => ({
    functions: "struct Node { struct Node *next; int v; } *head;",
    setUp: `for (int k = 0; k < ${depth}; k++) { struct Node *n = (struct Node *)malloc(sizeof *n); n->next = head; head = n; }`,
    statements: "x = head->v;",
  }),
};

const CPP = {
  ...C,
  lambdas: (depth) => ({ statements: inside(depth, "[&] {", "x = me;", "}();") }),
  inheritance: (depth) => ({
    functions: `struct S0 { int v = 0; }; ${times(depth, (at) => `struct S${at + 1} : S${at} {};\n`)} S${depth} s;`,
    statements: "x = s.v;",
  }),
};

const JAVA = {
  ...BRACED,
  inheritance: (depth) => ({
    functions: `static class S0 { int v; } ${times(depth, (at) => `static class S${at + 1} extends S${at} {}\n`)} static S0 s = new S${depth}();`,
    statements: "x = s.v;",
  }),
  list: (depth) => ({
    functions: "static class Node { Node next; int v; } static Node head;",
    setUp: `for (int k = 0; k < ${depth}; k++) { Node n = new Node(); n.next = head; head = n; }`,
    statements: "x = head.v;",
  }),
};

const PYTHON = {
  brackets: (depth) => ({ statements: `x = ${inside(depth, "(x + ", "me", ")")}` }),
  sum: (depth) => ({ statements: `x = me${" + x".repeat(depth)}` }),
  sumInBrackets: (depth) => ({ statements: `x = ${inside(50, "(", `me${" + x".repeat(depth)}`, ")")}` }),
  conjunction: (depth) => ({ statements: `if x == 0${" and x != 7".repeat(depth)}: x = me` }),
  comparisons: (depth) => ({ statements: `if 0${" <= x".repeat(depth)}: x = me` }),
  choices: (depth) => ({ statements: `x = ${"0 if x == 7 else ".repeat(depth)}me` }),
  branches: (depth) => ({ statements: indented(depth, "if x != 7:") }),
  elseIfs: (depth) => ({ statements: `if x == 7: x = 0\n${"elif x == 7: x = 0\n".repeat(depth)}else: x = me` }),
  returns: (depth) => ({ statements: `${"if x == 7: return\n".repeat(depth)}x = me` }),
  loops: (depth) => ({ statements: indented(depth, "while x == 7:") }),
  growingValue: (depth) => ({ statements: `v = x\n${"v = v // 2 + 1\n".repeat(depth)}x = v` }),
  arguments: (depth) => ({ functions: "def f(v): return v + x", statements: `x = ${inside(depth, "f(", "me", ")")}` }),
  calls: (depth) => ({
    functions: `def f0(): return x\n${times(depth, (at) => `def f${at + 1}(): return f${at}()\n`)}`,
    statements: `x = f${depth}()`,
  }),
  recursion: (depth) => ({ functions: "def f(v): return 0 if v == 0 else f(v - 1)", setUp: `x = f(${depth})` }),
  inheritance: (depth) => ({
    functions: `class S0:\n def __init__(self): self.v = 0\n${times(depth, (at) => `class S${at + 1}(S${at}): pass\n`)}s = S${depth}()`,
    statements: "x = s.v",
  }),
  list: (depth) => ({ setUp: `head = [0]\nfor k in range(${depth}): head = [0, head]\nprint(head)`, statements: "x = head[0]" }),
};

const cProgram = ({ functions = "", setUp = "", statements = "x = me;" }) => `#include <pthread.h>
int x;
${functions.replaceAll("STATIC", "static")}
void *job(void *arg) {
  int me = (long)arg;
  ${statements.replaceAll("RESULT", "0")}
  return 0;
}
void *rival(void *arg) { x = 1; return 0; }
int main() {
  pthread_t first, second;
  ${setUp}
  pthread_create(&first, 0, job, (void *)0);
  pthread_create(&second, 0, rival, 0);
  pthread_join(first, 0);
  pthread_join(second, 0);
}
`;

const javaProgram = ({ functions = "", setUp = "", statements = "x = me;" }) => `public class Main {
  static int x;
  ${functions.replaceAll("STATIC", "static")}
  static void job(int me) {
    ${statements.replaceAll("RESULT", "")}
  }
  public static void main(String[] arguments) {
    ${setUp}
    new Thread(() -> job(0)).start();
    new Thread(() -> { x = 1; }).start();
  }
}
`;

const pythonProgram = ({ functions = "", setUp = "", statements = "x = me" }) => `import threading
x = 0
${functions}
def job(me):
 global x
${statements.replace(/^/gm, " ")}
def rival():
 global x
 x = 1
${setUp}
threading.Thread(target=job, args=(0,)).start()
threading.Thread(target=rival).start()
`;

const LANGUAGES = [
  { ending: "c", shapes: C, program: cProgram },
  { ending: "cpp", shapes: CPP, program: cProgram },
  { ending: "java", shapes: JAVA, program: javaProgram },
  { ending: "py", shapes: PYTHON, program: pythonProgram },
];

/** Each has the name of its `shape`, the `ending` of its file, and its `text` for a depth. */
export const NESTED = LANGUAGES.flatMap(({ ending, shapes, program }) =>
  Object.entries(shapes).map(([shape, parts]) => ({ shape, ending, text: (depth) => program(parts(depth)) })),
);
