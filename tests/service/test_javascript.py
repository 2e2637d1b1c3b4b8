"""The JavaScript package, from `npm pack` and outside the checkout."""

import shutil
import subprocess

import pytest

from harness import ROOT

TYPED = """
import { Client, Fraction, MasseyError, primes, type Status } from "massey";

export async function main(signal: AbortSignal): Promise<void> {
  const client = new Client("http://localhost", { token: "t" });
  const first: bigint | Fraction = (await client.solve([1, 2n, "3"], { degreeBound: 2, signal })).coefficients[0];
  const entry: bigint = (await client.solve([[[1]]], { rows: 1 })).coefficients[0][0][0];
  const session = await client.session({ residues: true });
  const [prime] = primes(31);
  const needed: number = (await session.feed([first, entry], { prime })).termsNeeded;
  for await (const status of session.events()) {
    const discarded: bigint[] | undefined = status.discarded, state: Status["state"] = status.state;
    // @ts-expect-error: keys are in camel case
    console.log(status.terms_needed, discarded, state, needed);
  }
  // @ts-expect-error: there is no such setting
  await client.guess([1, null], { kind: "all" }).catch((error) => error instanceof MasseyError && error.code);
}
"""


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == 0, done.stdout
    return done.stdout


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    if not shutil.which("npm") or not shutil.which("tsc"):
        pytest.skip("npm or TypeScript is not installed")
    folder = tmp_path_factory.mktemp("project")
    (folder / "package.json").write_text('{"type": "module"}')
    run(folder, "npm", "pack", ROOT / "src" / "js")
    run(folder, "npm", "install", "--offline", "--no-audit", *folder.glob("massey-*.tgz"))
    assert [path.name for path in folder.glob("node_modules/[!.]*")] == ["massey"]
    return folder


@pytest.mark.parametrize("flags", [[], ["--no-experimental-global-webcrypto"]], ids=["", "as in Node 18"])
def test_under_node(project, launch, flags):
    (project / "tokens").write_text("alice secret\n")
    shutil.copy(ROOT / "tests" / "service" / "client.mjs", project)
    run(project, "node", *flags, "client.mjs", launch("--token-file", project / "tokens").url, "secret")


def test_its_types(project):
    (project / "main.ts").write_text(TYPED)
    run(project, "tsc", "--strict", "--noEmit", "--target", "es2020", "--module", "node16", "main.ts")
