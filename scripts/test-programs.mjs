// Fetches whatever the tests run and this machine lacks. micromamba works while apt does.
import { providePrograms } from "./programs.mjs";
import { providePython } from "./python.mjs";

const python = providePython();
providePrograms();
await python;
