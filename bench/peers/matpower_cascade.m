function matpower_cascade(file)
% The cascade on MATPOWER's solvers, shedding over the whole island. The JSON file names a case and a model, and gives
% the ratings and the outages, a row each, of buses or branches. Prints the MW served after each, and the CPU seconds.
job = jsondecode(fileread(file));
mpc = loadcase(job.grid);
mpc = struct('version', '2', 'baseMVA', mpc.baseMVA, 'bus', mpc.bus, 'gen', mpc.gen, 'branch', mpc.branch, ...
             'gencost', mpc.gencost);
mpc.branch(:, 6) = job.ratings;
% The legacy core is the quicker of MATPOWER's two.
options = mpoption('verbose', 0, 'out.all', 0, 'model', upper(job.model), 'opf.ac.solver', 'MIPS', ...
                   'opf.dc.solver', 'MIPS', 'exp.use_legacy_core', 1);
runopf(mpc, options);
served = zeros(1, rows(job.outages));
started = cputime;
for k = 1:rows(job.outages)
  damaged = mpc;
  if strcmp(job.element, 'branches')
    damaged.branch(job.outages(k, :), :) = [];
  else
    damaged = keep_buses(mpc, ~ismember(mpc.bus(:, 1), job.outages(k, :)));
  end
  served(k) = serve(damaged, options);
end
disp(jsonencode(struct('served', served, 'seconds', cputime - started)));
end

function mpc = keep_buses(mpc, kept)
mpc.bus = mpc.bus(kept, :);
units = ismember(mpc.gen(:, 1), mpc.bus(:, 1));
mpc.gen = mpc.gen(units, :);
mpc.gencost = mpc.gencost(units, :);
mpc.branch = mpc.branch(all(ismember(mpc.branch(:, 1:2), mpc.bus(:, 1)), 2), :);
end

function served = serve(mpc, options)
n = rows(mpc.bus);
[~, ends] = ismember(mpc.branch(:, 1:2), mpc.bus(:, 1));
[order, ~, starts] = dmperm(sparse(ends(:), reshape(fliplr(ends), [], 1), 1, n, n) + speye(n));
served = 0;
for k = 1:numel(starts) - 1
  served = served + serve_island(keep_buses(mpc, sort(order(starts(k):starts(k + 1) - 1))), options);
end
end

function served = serve_island(mpc, options)
% Overloads are not looked for: when the whole island sheds, they change nothing. The fast path skips them too.
served = 0;
if isempty(mpc.gen)
  return
elseif rows(mpc.bus) == 1
  served = min(mpc.bus(1, 3), sum(mpc.gen(:, 9)));
  return
elseif ~any(mpc.bus(:, 2) == 3)
  mpc.bus(mpc.bus(:, 1) == min(mpc.gen(:, 1)), 2) = 3;
end
whole = mpc.bus(:, 3:4);
for step = 0:19
  mpc.bus(:, 3:4) = whole * (1 - step / 20);
  if runopf(mpc, options).success
    served = sum(mpc.bus(:, 3));
    return
  end
end
end
