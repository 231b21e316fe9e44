"""SET SEEDS [constant=value ...] [-v]: default builds under other constants."""
import sys,time,json,os,csv
import nodeelim.solver.fast.tuning as T
from dataclasses import replace
args=sys.argv[1:]; v='-v' in args; kv=dict(a.split('=') for a in args if '=' in a)
opts={k[2:]:eval(x) for k,x in kv.items() if k.startswith('o_')}
for k,x in kv.items():
    if k.startswith('o_'): continue
    if hasattr(T.STEPS,k): T.STEPS=T.STEPS._replace(**{k:type(getattr(T.STEPS,k))(eval(x))})
    else: T.TUNING=replace(T.TUNING,**{k:eval(x)})
import nodeelim
from nodeelim.solver import builder
from nodeelim.domains import as_domain
P={(r['domain'],int(r['degree'])):int(r['published']) for r in csv.DictReader(open('results/counts.csv'))}
SETS={'paper':list(P),'even':[('T2',16),('T2',22),('T2',28),('T3',8),('T3',12),('T3',14),('T3',16),('T3',20),('T4',6),('T4',10),('T4',12),('T2xT2',6),('T2xT2',8),('T2xT2',10),('T2xT2',12)],
'out':[('C2',15),('C2',25),('B2',13),('C3',9),('C3',13),('T2xC1',8),('T2xC1',13),('pyramid',8),('pyramid',12),('B3',7),('C4',6),('C4',9),('T2xC2',7),('T3xC1',8),('T5',5),('T5',7),('C5',5),('T3xT2',6)]}
cells=SETS.get(args[0]) or [(c.split(':')[0],int(c.split(':')[1])) for c in args[0].split(',')]
S=[]; old=builder.Strategy
class St(old):
    def __init__(s,*a): old.__init__(s,*a); S.append(s)
builder.Strategy=St
nodeelim.build('T2',6,symmetry='C3',effort=0.01); nodeelim.build('T2',6,effort=0.01)
for seed in eval(args[1]+','):
    tot=tt=0; over=[]; row=[]
    for d,p in cells:
        S.clear(); t=time.process_time()
        try: r=nodeelim.build(d,p,seed=seed,**opts)
        except nodeelim.BuildError as e: print(d,p,e); continue
        t=time.process_time()-t; tot+=len(r); tt+=t; row.append(len(r))
        if len(r)>P.get((d,p),1e9): over.append((d,p,len(r)))
        if v:
            s=S[0]
            print(d,p,'nopt',as_domain(d).n_opt(p),'=>',len(r),f"{t:.1f}s w{r.provenance['work']['work']/1e11:.1f}",' | '.join(f"{'>'.join(x.route)} f{x.floor} e{s._expected(x.system.group):.0f} {x.state.best.node_count if x.state.best else '-'}{'s'*x.state.singular} {x.state.gain_work/1e11:.1f}/{x.state.tally.work/1e11:.1f}" for x in s.runs.values()),flush=True)
    print(args[0],seed,kv,'total',tot,f'{tt:.1f}s',over,'' if v else row,flush=True)
