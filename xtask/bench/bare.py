"""The least that a script can do: ask each prompt, eight at a time, and keep nothing.

Usage: bare.py BASE_URL PROMPTS, where PROMPTS holds one JSON string a line.
"""

import asyncio
import json
import sys
from pathlib import Path

from openai import AsyncOpenAI


async def ask_all(base_url: str, prompts: list[str]) -> None:
    client = AsyncOpenAI(base_url=base_url, api_key="none")
    waiting = iter(prompts)

    async def work() -> None:
        for prompt in waiting:
            await client.chat.completions.create(model="instant", messages=[{"role": "user", "content": prompt}])

    await asyncio.gather(*(work() for _ in range(8)))


if __name__ == "__main__":
    asyncio.run(ask_all(sys.argv[1], [json.loads(line) for line in Path(sys.argv[2]).read_text().splitlines()]))
