problem_format_version: 2025-09
name: Addition
uuid: 6f1c7a0e-3c55-4c0e-9d43-0a2f5b1e7c11
